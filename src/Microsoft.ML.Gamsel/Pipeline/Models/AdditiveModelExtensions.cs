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
    public static ITransformer WithPathStep(this ModelOperationsCatalog catalog, ITransformer transformer, int step) =>
        catalog.WithAdditiveModel(transformer, transformer.GetAdditiveModel().Path.At(step));

    /// <summary>Makes a transformer that scores with another model of the same features, such as an edited one.</summary>
    /// <param name="catalog">The model operations of an <see cref="MLContext"/>.</param>
    /// <param name="transformer">
    /// What Fit or Load returned. The other links of a chain are kept, and so is a classifier's threshold. An edited model
    /// reads the original features, so it also takes the place of a <see cref="BasisTransformer"/> just before it.
    /// </param>
    /// <param name="model">What takes the place of <see cref="GetAdditiveModel"/>'s.</param>
    /// <returns>A new transformer, which can be saved like the first.</returns>
    /// <exception cref="ArgumentException">The model does not fit the transformer.</exception>
    public static ITransformer WithAdditiveModel(
        this ModelOperationsCatalog catalog, ITransformer transformer, AdditiveModelParameters model)
    {
        var host = Host.Of(catalog, nameof(WithAdditiveModel));
        ArgumentNullException.ThrowIfNull(model);
        (Predictor old, AdditiveModelParameters fitted) = Find<AdditiveModelParameters>(transformer);
        model = Fitting(model, fitted);
        (transformer, string features, DataViewSchema.Builder schema) = Inputs(transformer, old, fitted, model);
        if (model.OffsetColumnName is { } offset)
            schema.AddColumn(offset, NumberDataViewType.Single);
        ITransformer replacement = model.Link == LinkFunction.Logit
            ? host.Binary(model, schema.ToSchema(), features, old)
            : host.Regression(model, schema.ToSchema(), features, old);
        return Host.Replace(transformer, old, replacement);
    }

    /// <summary>
    /// Makes a transformer that scores with another model of the same features and classes, such as an edited one.
    /// </summary>
    /// <param name="catalog">The model operations of an MLContext.</param>
    /// <param name="transformer">What Fit or Load returned. The other links of a chain are kept.</param>
    /// <param name="model">What takes the place of <see cref="GetMulticlassAdditiveModel"/>'s.</param>
    /// <returns>A new transformer, which can be saved like the first.</returns>
    /// <exception cref="ArgumentException">The model does not fit the transformer.</exception>
    public static ITransformer WithMulticlassAdditiveModel(
        this ModelOperationsCatalog catalog, ITransformer transformer, MulticlassAdditiveModelParameters model)
    {
        var host = Host.Of(catalog, nameof(WithMulticlassAdditiveModel));
        ArgumentNullException.ThrowIfNull(model);
        (Predictor old, MulticlassAdditiveModelParameters fitted) = Find<MulticlassAdditiveModelParameters>(transformer);
        if (!model.ClassNames.SequenceEqual(fitted.ClassNames))
            throw Misfit("it has other classes");
        model = new MulticlassAdditiveModelParameters(model.Classes.Zip(fitted.Classes, Fitting), model.ClassNames);
        (transformer, string features, DataViewSchema.Builder schema) =
            Inputs(transformer, old, fitted.Classes[0], model.Classes[0]);
        DataViewSchema.Column label = Host.LabelOf(old);
        schema.AddColumn(label.Name, label.Type, label.Annotations);
        return Host.Replace(transformer, old, host.Multiclass(model, schema.ToSchema(), features, label.Name, old));
    }

    private static AdditiveModelParameters Fitting(AdditiveModelParameters model, AdditiveModelParameters fitted)
    {
        if (Mismatch(fitted.Fitted, model.Fitted) is { } cause)
            throw Misfit(cause);

        // Weights on an expanded vector are sure to suit the transformer's bases only in a step of its own path.
        bool isOfOtherBases = model.Fitted.ExpandedSize is not null && model.Fitted.Features != fitted.Fitted.Features;
        return isOfOtherBases ? new AdditiveModelParameters(model.Fitted.WithoutExpansion()) : model;
    }

    private static ArgumentException Misfit(string cause, string parameter = "model") =>
        new($"The model does not fit the transformer: {cause}. Start from the transformer's own model.", parameter);

    // The chain that is to feed the new model, and the column that it reads.
    private static (ITransformer Chain, string Features, DataViewSchema.Builder Schema) Inputs(
        ITransformer transformer, Predictor old, AdditiveModelParameters fitted, AdditiveModelParameters model)
    {
        string features = old.FeatureColumnName;
        if (fitted.Fitted.ExpandedSize != model.Fitted.ExpandedSize)
            (transformer, features) = WithoutBases(transformer, old);
        var schema = new DataViewSchema.Builder();
        schema.AddColumn(features, model.TrainedType);
        return (transformer, features, schema);
    }

    private static string? Mismatch(FittedPath old, FittedPath model)
    {
        if ((old.Link == LinkFunction.Logit) != (model.Link == LinkFunction.Logit))
            return "only one of them is a classifier";
        if (old.InputSize != model.InputSize)
            return $"it takes {model.InputSize} values, and the transformer gives {old.InputSize}";

        foreach ((FeatureInfo given, FeatureInfo taken) in old.Features.Zip(model.Features))
        {
            float[] levels = taken.Levels?.Values ?? [];
            bool namesAgree = levels.All(x => given.LevelName(x) is not { } name || name == taken.LevelName(x));
            if (given.Input != taken.Input || !namesAgree)
                return $"its feature '{taken.Input.Name}' has other slots, levels or dates there";
        }

        return null;
    }

    // The chain without the basis transformer that feeds a predictor, and the column that it read.
    private static (ITransformer Chain, string Features) WithoutBases(ITransformer transformer, Predictor predictor)
    {
        ITransformer? before = Links(transformer).TakeWhile(link => link != predictor).LastOrDefault();
        if (before is BasisTransformer bases && bases.OutputColumn == predictor.FeatureColumnName)
            return (Host.Replace(transformer, bases, new TransformerChain<ITransformer>()), bases.InputColumn);

        throw new ArgumentException(
            "An edited model reads the features from before their BasisTransformer, which is not the link before the model. " +
            "Pass a chain in which it is, such as bases.Append(model).",
            nameof(transformer));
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
