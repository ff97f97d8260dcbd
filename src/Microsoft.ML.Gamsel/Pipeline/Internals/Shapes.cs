using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Pipeline.Training;
using static Microsoft.ML.SchemaShape.Column;

namespace Microsoft.ML.Gamsel.Pipeline.Internals;

/// <summary>The schema shapes that estimators promise, with the annotations that ML.NET's own give.</summary>
internal static class Shapes
{
    public static SchemaShape Of(DataViewSchema schema) => SchemaShape.Create(schema);

    public static SchemaShape WithRegressionOutputs(SchemaShape input) => With(input, Output(DefaultColumnNames.Score, NumberDataViewType.Single));

    public static SchemaShape WithBinaryOutputs(SchemaShape input) => With(
        input, Output(DefaultColumnNames.Score, NumberDataViewType.Single), Output(DefaultColumnNames.Probability, NumberDataViewType.Single, isNormalized: true),
        Output(DefaultColumnNames.PredictedLabel, BooleanDataViewType.Instance));

    public static SchemaShape WithMulticlassOutputs(SchemaShape input, string labelName)
    {
        SchemaShape.Column label = input.First(column => column.Name == labelName);
        return With(
            input,
            new(DefaultColumnNames.Score, VectorKind.Vector, NumberDataViewType.Single, false, new SchemaShape(AnnotationUtils.AnnotationsForMulticlassScoreColumn(label))),
            new(DefaultColumnNames.PredictedLabel, VectorKind.Scalar, NumberDataViewType.UInt32, true,
                new SchemaShape(label.Annotations.Where(annotation => annotation.Name == AnnotationUtils.Kinds.KeyValues).Concat(AnnotationUtils.GetTrainerOutputAnnotation()))));
    }

    public static SchemaShape WithBasisOutput(SchemaShape input, string name) => With(input, new SchemaShape.Column(name, VectorKind.Vector, NumberDataViewType.Single, false, new SchemaShape([
        new(FeatureLayout.SlotNames, VectorKind.Vector, TextDataViewType.Instance, false), new(BasisAnnotation.Name, VectorKind.Scalar, BasisAnnotation.Type, false)])));

    private static SchemaShape.Column Output(string name, DataViewType type, bool isNormalized = false) =>
        new(name, VectorKind.Scalar, type, false, new SchemaShape(AnnotationUtils.GetTrainerOutputAnnotation(isNormalized)));

    private static SchemaShape With(SchemaShape input, params SchemaShape.Column[] added) => new(input.Where(column => added.All(other => other.Name != column.Name)).Concat(added));
}
