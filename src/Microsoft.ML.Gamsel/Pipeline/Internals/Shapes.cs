using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Pipeline.Training;
using static Microsoft.ML.SchemaShape.Column;

namespace Microsoft.ML.Gamsel.Pipeline.Internals;

/// <summary>The schema shapes that estimators promise, with the annotations that ML.NET's own give.</summary>
internal static class Shapes
{
    public static SchemaShape Of(DataViewSchema schema) => SchemaShape.Create(schema);

    public static bool IsVectorOfSingles(DataViewType type, int size) =>
        type is VectorDataViewType vector && vector.ItemType == NumberDataViewType.Single && vector.Size == size;

    public static SchemaShape WithRegressionOutputs(SchemaShape input) =>
        With(input, Output(DefaultColumnNames.Score, NumberDataViewType.Single));

    public static SchemaShape WithBinaryOutputs(SchemaShape input) => With(
        input,
        Output(DefaultColumnNames.Score, NumberDataViewType.Single),
        Output(DefaultColumnNames.Probability, NumberDataViewType.Single, isNormalized: true),
        Output(DefaultColumnNames.PredictedLabel, BooleanDataViewType.Instance));

    public static SchemaShape WithMulticlassOutputs(SchemaShape input, string labelName)
    {
        SchemaShape.Column label = input.First(column => column.Name == labelName);
        SchemaShape.Column score = Singles(DefaultColumnNames.Score, AnnotationUtils.AnnotationsForMulticlassScoreColumn(label));

        var annotations = new SchemaShape(label.Annotations
            .Where(annotation => annotation.Name == AnnotationUtils.Kinds.KeyValues)
            .Concat(AnnotationUtils.GetTrainerOutputAnnotation()));
        var predictedLabel = new SchemaShape.Column(
            DefaultColumnNames.PredictedLabel, VectorKind.Scalar, NumberDataViewType.UInt32, isKey: true, annotations);
        return With(input, score, predictedLabel);
    }

    public static SchemaShape WithBasisOutput(SchemaShape input, string name)
    {
        SchemaShape.Column slotNames = new(FeatureLayout.SlotNames, VectorKind.Vector, TextDataViewType.Instance, isKey: false);
        SchemaShape.Column bases = new(BasisAnnotation.Name, VectorKind.Scalar, BasisAnnotation.Type, isKey: false);
        return With(input, Singles(name, [slotNames, bases]));
    }

    private static SchemaShape.Column Singles(string name, IEnumerable<SchemaShape.Column> annotations) =>
        new(name, VectorKind.Vector, NumberDataViewType.Single, isKey: false, new SchemaShape(annotations));

    private static SchemaShape.Column Output(string name, DataViewType type, bool isNormalized = false)
    {
        var annotations = new SchemaShape(AnnotationUtils.GetTrainerOutputAnnotation(isNormalized));
        return new SchemaShape.Column(name, VectorKind.Scalar, type, isKey: false, annotations);
    }

    // An added column hides the input's column of the same name.
    private static SchemaShape With(SchemaShape input, params SchemaShape.Column[] added) =>
        new(input.Where(column => added.All(other => other.Name != column.Name)).Concat(added));
}
