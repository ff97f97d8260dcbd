using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Internals;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Pipeline.Training;
using Microsoft.ML.Trainers;

namespace Microsoft.ML.Gamsel;

/// <summary>
/// What the additive trainers share: their columns, their ways to fit, and their progress and cancellation.
/// </summary>
/// <typeparam name="TTransformer">The transformer that Fit returns.</typeparam>
/// <typeparam name="TModel">That transformer's model.</typeparam>
/// <remarks>
/// Features need no normalization and no cache. Messages go to <see cref="MLContext.Log"/>, the model keeps the warnings
/// among them, and folds follow the context's seed.
/// </remarks>
public abstract class AdditiveTrainer<TTransformer, TModel> : ITrainerEstimator<TTransformer, TModel>
    where TTransformer : ISingleFeaturePredictionTransformer<TModel>
    where TModel : class
{
    private IProgress<TrainingProgress>? _progress;
    private CancellationToken _cancellationToken;

    private protected AdditiveTrainer(object catalog, AdditiveTrainerOptions options, LabelKind labelKind)
    {
        Host = Host.Of(catalog, GetType().Name);
        Options = BasisOptions.Snapshot(options);
        Columns = new InputColumns(
            Options.FeatureColumnName,
            Options.ExampleWeightColumnName,
            labelKind,
            Options.LabelColumnName,
            Options.OffsetColumnName,
            Options.RowGroupColumnName);
        CheckOptionsSuit(labelKind);
    }

    /// <inheritdoc/>
    public TrainerInfo Info { get; } = Host.TrainerInfo();

    internal Host Host { get; }

    internal AdditiveTrainerOptions Options { get; }

    internal InputColumns Columns { get; }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        Columns.Check(inputSchema);
        return AddOutputs(inputSchema);
    }

    /// <inheritdoc/>
    public TTransformer Fit(IDataView input) => Fit(input, null, _progress, _cancellationToken);

    /// <summary>Trains, with validation data in place of folds if there are any.</summary>
    /// <param name="trainData">The rows to fit.</param>
    /// <param name="validationData">Rows with the same columns that choose the step, or null.</param>
    /// <param name="progress">Told of each step, on a training thread.</param>
    /// <param name="cancellationToken">Stops training with an <see cref="OperationCanceledException"/>.</param>
    /// <returns>The fitted transformer.</returns>
    public TTransformer Fit(
        IDataView trainData,
        IDataView? validationData,
        IProgress<TrainingProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(trainData);
        Columns.Check(Shapes.Of(trainData.Schema));
        Check.That(
            Columns.Offset is null || !Host.IsFromMulticlassTrainer(trainData, Options.LabelColumnName),
            nameof(Options.OffsetColumnName),
            "is set, but OneVersusAll and PairwiseCoupling give their models the features alone",
            "Leave it out, and add that column to the features if it matters.");
        if (validationData is not null)
        {
            (Columns with { Group = null }).Check(Shapes.Of(validationData.Schema));
            foreach (string name in (string[])[Columns.Features, Options.LabelColumnName])
            {
                DataViewType wanted = trainData.Schema[name].Type;
                DataViewType actual = validationData.Schema[name].Type;
                Check.That(
                    wanted.Equals(actual),
                    nameof(validationData),
                    $"has '{name}' as {actual}, but the training data as {wanted}",
                    "Pass both through the same fitted transforms.");
            }
        }

        return Host.Run(
            Options.NumberOfThreads,
            progress ?? _progress,
            (workers, log) =>
            {
                var run = new TrainingRun(trainData, validationData, Columns, Options, Host.Seed, workers, log);
                return CreateTransformer(run, trainData.Schema);
            },
            cancellationToken,
            _cancellationToken);
    }

    /// <summary>
    /// The same trainer with progress and cancellation, for use inside a pipeline, whose Fit takes neither.
    /// </summary>
    /// <param name="progress">Told of each step, on a training thread.</param>
    /// <param name="cancellationToken">Stops training with an <see cref="OperationCanceledException"/>.</param>
    /// <returns>A copy; this trainer is unchanged.</returns>
    public AdditiveTrainer<TTransformer, TModel> WithProgress(
        IProgress<TrainingProgress>? progress, CancellationToken cancellationToken = default)
    {
        var copy = (AdditiveTrainer<TTransformer, TModel>)MemberwiseClone();
        copy._progress = progress;
        copy._cancellationToken = cancellationToken;
        return copy;
    }

    private protected abstract SchemaShape AddOutputs(SchemaShape input);

    private protected abstract TTransformer CreateTransformer(TrainingRun run, DataViewSchema schema);

    private void CheckOptionsSuit(LabelKind labelKind)
    {
        bool isRegression = labelKind == LabelKind.Number;
        Check.That(
            isRegression || Options.Family == RegressionFamily.Gaussian,
            nameof(Options.Family),
            "is set, but classifiers use logistic loss",
            "Leave it out, or use a regression trainer.");
        Check.That(
            !isRegression || Options.Metric != ValidationMetric.Misclassification,
            nameof(Options.Metric),
            "is Misclassification, which is for classifiers",
            "Use Deviance or AbsoluteError.");
        Check.That(
            labelKind != LabelKind.Key || Options.OffsetColumnName is null,
            nameof(Options.OffsetColumnName),
            "is set, but one offset has no meaning for several classes",
            "Leave it out.");
    }
}
