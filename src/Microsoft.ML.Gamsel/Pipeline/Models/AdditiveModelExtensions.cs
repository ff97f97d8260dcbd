using Microsoft.ML.Calibrators;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel;
using Microsoft.ML.Gamsel.Pipeline.Internals;
using Predictor = Microsoft.ML.ISingleFeaturePredictionTransformer<object>;

namespace Microsoft.ML;

/// <summary>Reaches the additive model inside a transformer, whether that is chained, calibrated or loaded.</summary>
public static class AdditiveModelExtensions
{
    /// <summary>Finds the last additive model of a regression or binary trainer.</summary>
    /// <param name="transformer">What Fit or Load returned.</param>
    /// <returns>The model.</returns>
    /// <exception cref="ArgumentException">The transformer holds none.</exception>
    public static AdditiveModelParameters GetAdditiveModel(this ITransformer transformer) =>
        Find<AdditiveModelParameters>(transformer).Model;

    /// <summary>Finds the last model of a <see cref="GamselMulticlassTrainer"/>.</summary>
    /// <param name="transformer">What Fit or Load returned.</param>
    /// <returns>The model, with one additive model per class.</returns>
    /// <exception cref="ArgumentException">The transformer holds none.</exception>
    public static MulticlassAdditiveModelParameters GetMulticlassAdditiveModel(this ITransformer transformer) =>
        Find<MulticlassAdditiveModelParameters>(transformer).Model;

    /// <summary>Makes a transformer that scores with another step of the path, without refitting.</summary>
    /// <param name="catalog">The model operations of an <see cref="MLContext"/>.</param>
    /// <param name="transformer">
    /// What Fit or Load returned. The other links of a chain are kept, and so is a classifier's threshold.
    /// </param>
    /// <param name="step">An index into <see cref="RegularizationPath.Lambdas"/>.</param>
    /// <returns>A new transformer, which can be saved like the first.</returns>
    public static ITransformer WithPathStep(this ModelOperationsCatalog catalog, ITransformer transformer, int step)
    {
        var host = Host.Of(catalog, nameof(WithPathStep));
        (Predictor old, AdditiveModelParameters fitted) = Find<AdditiveModelParameters>(transformer);
        AdditiveModelParameters model = fitted.Path.At(step);
        var schema = new DataViewSchema.Builder();
        schema.AddColumn(old.FeatureColumnName, old.FeatureColumnType);
        if (model.OffsetColumnName is { } offset)
            schema.AddColumn(offset, NumberDataViewType.Single);
        ITransformer replacement = model.Link == LinkFunction.Logit
            ? host.Binary(model, schema.ToSchema(), old.FeatureColumnName, old)
            : host.Regression(model, schema.ToSchema(), old.FeatureColumnName);
        return Host.Replace(transformer, old, replacement);
    }

    private static (Predictor Transformer, T Model) Find<T>(ITransformer transformer)
    {
        ArgumentNullException.ThrowIfNull(transformer);
        foreach (Predictor link in Links(transformer).Reverse().OfType<Predictor>())
        {
            object uncalibrated = link.Model is CalibratedModelParametersBase calibrated ? calibrated.SubModel : link.Model;
            if (uncalibrated is T model)
                return (link, model);
        }

        throw new ArgumentException(
            $"The transformer holds no {typeof(T).Name}. Use GetAdditiveModel after a regression or binary additive trainer, " +
            "and GetMulticlassAdditiveModel after MulticlassClassification.Trainers.Gamsel. OneVersusAll hides its models.",
            nameof(transformer));
    }

    private static IEnumerable<ITransformer> Links(ITransformer transformer) =>
        transformer is IEnumerable<ITransformer> chain ? chain.SelectMany(Links) : [transformer];
}
