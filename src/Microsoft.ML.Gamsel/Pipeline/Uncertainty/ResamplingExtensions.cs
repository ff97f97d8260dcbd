using Microsoft.ML.Gamsel;
using Microsoft.ML.Gamsel.Pipeline.Uncertainty;

namespace Microsoft.ML;

/// <summary>Measures how much an additive model depends on the rows that happened to be sampled.</summary>
public static class ResamplingExtensions
{
    // One pair of complementary halves.
    private const int FewestResamples = 2;

    // Every refit's terms are kept, and more would not move a band.
    private const int MostResamples = 10_000;

    /// <summary>
    /// Fits all rows, and then repeats the whole of training, selection included, on random halves of them. Row groups
    /// stay whole, and classes are split evenly. The halves follow the context's seed.
    /// </summary>
    /// <param name="trainer">Any additive trainer.</param>
    /// <param name="data">Rows with the trainer's columns, so after any transforms. They are read once per refit.</param>
    /// <param name="numberOfResamples">The number of refits, 2 to 10,000. Each costs about half of a fit.</param>
    /// <param name="progress">Told the number of refits done.</param>
    /// <param name="cancellationToken">Stops with an <see cref="OperationCanceledException"/>.</param>
    /// <returns>The model of all rows, with each term's frequencies and band.</returns>
    public static ModelUncertainty Resample(
        this AdditiveRegressionTrainer trainer,
        IDataView data,
        int numberOfResamples = 100,
        IProgress<int>? progress = null,
        CancellationToken cancellationToken = default) =>
        Run(trainer, model => [model], data, numberOfResamples, progress, cancellationToken)[0];

    /// <inheritdoc cref="Resample(AdditiveRegressionTrainer, IDataView, int, IProgress{int}, CancellationToken)"/>
    public static ModelUncertainty Resample(
        this AdditiveBinaryTrainer trainer,
        IDataView data,
        int numberOfResamples = 100,
        IProgress<int>? progress = null,
        CancellationToken cancellationToken = default) =>
        Run(trainer, model => [model.SubModel], data, numberOfResamples, progress, cancellationToken)[0];

    /// <inheritdoc cref="Resample(AdditiveRegressionTrainer, IDataView, int, IProgress{int}, CancellationToken)"/>
    /// <returns>One result per class, in the order of <see cref="MulticlassAdditiveModelParameters.Classes"/>.</returns>
    public static IReadOnlyList<ModelUncertainty> Resample(
        this GamselMulticlassTrainer trainer,
        IDataView data,
        int numberOfResamples = 100,
        IProgress<int>? progress = null,
        CancellationToken cancellationToken = default) =>
        Run(trainer, model => model.Classes, data, numberOfResamples, progress, cancellationToken);

    private static ModelUncertainty[] Run<TTransformer, TModel>(
        AdditiveTrainer<TTransformer, TModel> trainer,
        Func<TModel, IReadOnlyList<AdditiveModelParameters>> unwrap,
        IDataView data,
        int numberOfResamples,
        IProgress<int>? progress,
        CancellationToken cancellationToken)
        where TTransformer : ISingleFeaturePredictionTransformer<TModel>
        where TModel : class
    {
        ArgumentNullException.ThrowIfNull(trainer);
        ArgumentNullException.ThrowIfNull(data);
        Check.Range(numberOfResamples, FewestResamples, MostResamples, nameof(numberOfResamples));
        IReadOnlyList<AdditiveModelParameters> models = Fit(data);
        RefitEffects[] refits = [.. models.Select(model => new RefitEffects(model.Fitted))];
        var halves = new HalfSamples(data, trainer.Columns, trainer.Options.Family, trainer.Host.Seed, cancellationToken);
        foreach (IDataView half in halves.Draw(trainer.Host.Seed).Take(numberOfResamples))
        {
            try
            {
                foreach ((RefitEffects effects, AdditiveModelParameters refit) in refits.Zip(Fit(half)))
                    effects.Add(refit.Fitted);
            }
            catch (InvalidOperationException exception)
            {
                throw new InvalidOperationException(
                    $"Half of the rows could not be fitted, so the data cannot be resampled. {exception.Message}", exception);
            }

            progress?.Report(refits[0].Count);
        }

        return [.. models.Zip(refits, (model, effects) => new ModelUncertainty(model, effects))];

        IReadOnlyList<AdditiveModelParameters> Fit(IDataView rows) =>
            unwrap(trainer.Fit(rows, null, null, cancellationToken).Model);
    }
}
