using System.Diagnostics.CodeAnalysis;
using System.Text;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Internals;
using Microsoft.ML.Model.OnnxConverter;
using Microsoft.ML.Runtime;

namespace Microsoft.ML.Gamsel;

// What ML.NET's scorer and model files ask of a multiclass predictor.
public sealed partial class MulticlassAdditiveModelParameters
    : IPredictorProducing<VBuffer<float>>, IValueMapper, ICanSaveModel, ICanSaveOnnx
{
    PredictionKind IPredictor.PredictionKind => PredictionKind.MulticlassClassification;

    DataViewType IValueMapper.InputType => Classes[0].TrainedType;

    DataViewType IValueMapper.OutputType => new VectorDataViewType(NumberDataViewType.Single, Classes.Count);

    ValueMapper<TIn, TOut> IValueMapper.GetMapper<TIn, TOut>() =>
        (ValueMapper<TIn, TOut>)(Delegate)(ValueMapper<VBuffer<float>, VBuffer<float>>)Score;

    void ICanSaveModel.Save(ModelSaveContext ctx)
    {
        IEnumerable<byte[]> models = Classes.Select(model => ModelJson.Write(model.Fitted));
        IEnumerable<byte[]> names = ClassNames.Select(Encoding.UTF8.GetBytes);
        SavedForm.Write(ctx, SavedForm.MulticlassLoader, [.. models, .. names]);
    }

    bool ICanSaveOnnx.CanSaveOnnx(OnnxContext ctx) => throw Onnx.Refusal();

    [SuppressMessage("Style", "IDE0051", Justification = "ML.NET finds the loader by reflection.")]
    private static MulticlassAdditiveModelParameters Create(IHostEnvironment env, ModelLoadContext ctx)
    {
        // A model and a name for each of two classes or more.
        List<byte[]> parts = SavedForm.Read(ctx, SavedForm.MulticlassLoader, count => count >= 4 && count % 2 == 0);
        int classes = parts.Count / 2;
        return new MulticlassAdditiveModelParameters(
            parts.Take(classes).Select(json => new AdditiveModelParameters(ModelJson.ReadPath(json))),
            parts.Skip(classes).Select(Encoding.UTF8.GetString));
    }

    private void Score(in VBuffer<float> features, ref VBuffer<float> probabilities)
    {
        VBufferEditor<float> editor = VBufferEditor.Create(ref probabilities, Classes.Count);
        Span<float> values = editor.Values;
        for (int k = 0; k < values.Length; k++)
            values[k] = Classes[k].ScoreAsTrained(features, 0);
        MulticlassAdditiveModel.ToProbabilities(values);
        probabilities = editor.Commit();
    }
}
