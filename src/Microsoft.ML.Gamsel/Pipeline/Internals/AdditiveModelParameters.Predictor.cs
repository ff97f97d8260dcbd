using System.Diagnostics.CodeAnalysis;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Internals;
using Microsoft.ML.Model.OnnxConverter;
using Microsoft.ML.Runtime;
using Microsoft.ML.Trainers;

namespace Microsoft.ML.Gamsel;

// What ML.NET's scorers, calibrators, explainers and model files ask of a predictor. It offers no feature weights:
// given any, ML.NET's useFeatureWeightFilter lists the weighted slots twice, and permutation importance by name then
// throws.
public sealed partial class AdditiveModelParameters
    : IPredictorProducing<float>,
    IValueMapper,
    ISchemaBindableMapper,
    IFeatureContributionMapper,
    ICalculateFeatureContribution,
    ICanSaveModel,
    ICanSaveOnnx
{
    PredictionKind IPredictor.PredictionKind =>
        Link == LinkFunction.Logit ? PredictionKind.BinaryClassification : PredictionKind.Regression;

    DataViewType IValueMapper.InputType => TrainedType;

    DataViewType IValueMapper.OutputType => NumberDataViewType.Single;

    FeatureContributionCalculator ICalculateFeatureContribution.FeatureContributionCalculator => new(this);

    /// <summary>The type of the feature column that the trainer saw.</summary>
    internal VectorDataViewType TrainedType => new(NumberDataViewType.Single, TrainedSize);

    private int TrainedSize => Fitted.ExpandedSize ?? InputSize;

    ValueMapper<TIn, TOut> IValueMapper.GetMapper<TIn, TOut>()
    {
        ValueMapper<VBuffer<float>, float> mapper =
            (in VBuffer<float> features, ref float score) => score = ScoreAsTrained(features, offset: 0);
        return (ValueMapper<TIn, TOut>)(Delegate)mapper;
    }

    ISchemaBoundMapper ISchemaBindableMapper.Bind(IHostEnvironment env, RoleMappedSchema schema) =>
        new ScoreMapper(this, schema);

    ValueMapper<TIn, VBuffer<float>> IFeatureContributionMapper.GetFeatureContributionMapper<TIn, TOut>(
        int top, int bottom, bool normalize)
    {
        ValueMapper<VBuffer<float>, VBuffer<float>> mapper = (in VBuffer<float> features, ref VBuffer<float> contributions) =>
        {
            VBufferEditor<float> editor = VBufferEditor.Create(ref contributions, features.Length);
            editor.Values.Clear();
            _model.Scorer.SumAsTrained(Row(features), editor.Values);
            contributions = editor.Commit();
            Numeric.VectorUtils.SparsifyNormalize(ref contributions, top, bottom, normalize);
        };
        return (ValueMapper<TIn, VBuffer<float>>)(Delegate)mapper;
    }

    void ICanSaveModel.Save(ModelSaveContext ctx) => SavedForm.Write(ctx, SavedForm.ModelLoader, [ModelJson.Write(Fitted)]);

    bool ICanSaveOnnx.CanSaveOnnx(OnnxContext ctx) => throw Onnx.Refusal();

    internal float ScoreAsTrained(in VBuffer<float> features, float offset)
    {
        StepScorer scorer = _model.Scorer;
        return scorer.ToScore(scorer.SumAsTrained(Row(features), contributions: []) + offset);
    }

    [SuppressMessage("Style", "IDE0051", Justification = "ML.NET finds the loader by reflection.")]
    private static AdditiveModelParameters Create(IHostEnvironment env, ModelLoadContext ctx)
    {
        List<byte[]> parts = SavedForm.Read(ctx, SavedForm.ModelLoader, count => count == 1);
        return new AdditiveModelParameters(ModelJson.ReadPath(parts[0]));
    }

    private FeatureVector Row(in VBuffer<float> features) =>
        features.Length == TrainedSize ? features.AsFeatureVector() : throw WrongLength(features.Length);

    private InvalidOperationException WrongLength(int length) =>
        new($"A feature vector has {length} values, but the model takes {TrainedSize}. Give every row that many.");
}
