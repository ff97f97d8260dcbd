using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Internals;
using Microsoft.ML.Gamsel.Pipeline.Tables;

namespace Microsoft.ML.Gamsel;

/// <summary>
/// Learns how to turn a table's columns into one vector of named features: numbers and Booleans as they are, text and keys
/// as categories, and dates as time with its cycles. It sets aside identifiers and free text, with a warning.
/// </summary>
/// <remarks>
/// <see cref="Append"/> an additive trainer, and that trainer's label is no feature. Before anything else, name the label
/// among the exceptions, unless it is called <c>Label</c>.
/// </remarks>
public sealed class TableEstimator : IEstimator<TableTransformer>
{
    private readonly Host _host;
    private readonly TableOptions _options;
    private readonly TrainerColumns? _trainer;

    internal TableEstimator(Host host, TableOptions options, TrainerColumns? trainer)
    {
        _host = host;
        _options = options;
        _trainer = trainer;
    }

    /// <summary>
    /// Makes a pipeline that ends in an additive trainer. Its label, weight, offset and row group are left out of the
    /// features, and the first three are converted to the types that it needs. No feature that its options name is set aside.
    /// </summary>
    /// <typeparam name="TTransformer">The transformer that the trainer makes.</typeparam>
    /// <typeparam name="TModel">That transformer's model.</typeparam>
    /// <param name="trainer">The trainer.</param>
    /// <returns>The pipeline; this estimator is unchanged.</returns>
    public EstimatorChain<TTransformer> Append<TTransformer, TModel>(AdditiveTrainer<TTransformer, TModel> trainer)
        where TTransformer : class, ISingleFeaturePredictionTransformer<TModel>
        where TModel : class
    {
        ArgumentNullException.ThrowIfNull(trainer);
        var table = new TableEstimator(_host, _options, TrainerColumns.Of(trainer.Columns, trainer.Options));
        return new EstimatorChain<ITransformer>().Append(table).Append(trainer);
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        var roles = new ColumnRoles(inputSchema, _options, _trainer);
        return TableViews.WithOutputs(inputSchema, _options.OutputColumnName, roles.Targets);
    }

    /// <inheritdoc/>
    public TableTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        var roles = new ColumnRoles(Shapes.Of(input.Schema), _options, _trainer);
        TableStep step = _host.Run(
            threads: 1,
            progress: null,
            (workers, log) =>
            {
                TableStep learned = new TableSurvey(input, roles, _options, _trainer, workers).Run();

                // An additive trainer logs them with its own.
                foreach (string warning in _trainer is null ? learned.Warnings : [])
                    log.Warning(warning);
                return learned;
            },
            CancellationToken.None);
        return new TableTransformer(_host.Environment, step, input);
    }
}
