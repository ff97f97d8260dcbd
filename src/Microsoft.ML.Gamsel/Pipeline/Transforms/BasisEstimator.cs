using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Pipeline.Internals;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Pipeline.Training;

namespace Microsoft.ML.Gamsel;

/// <summary>Learns each feature's basis, without looking at a label.</summary>
/// <remarks>
/// The input is a known-sized vector of <see cref="float"/>, and so is the output. NaN is a missing value.
/// </remarks>
public sealed class BasisEstimator : IEstimator<BasisTransformer>
{
    private readonly Host _host;
    private readonly string _output;
    private readonly InputColumns _columns;
    private readonly BasisOptions _options;

    internal BasisEstimator(Host host, string outputColumnName, string inputColumnName, BasisOptions options)
    {
        Check.ColumnName(outputColumnName, nameof(outputColumnName));
        Check.ColumnName(inputColumnName, nameof(inputColumnName));
        _host = host;
        _output = outputColumnName;
        _options = BasisOptions.Snapshot(options);
        foreach (string option in _options.Features.Select(own => own.OptionOfTrainersOnly).OfType<string>())
            Check.That(false, option, "is set, but only trainers have it", "Set it on a trainer that gets the plain features.");
        _columns = new InputColumns(inputColumnName, _options.ExampleWeightColumnName);
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        _columns.Check(inputSchema);
        return Shapes.WithBasisOutput(inputSchema, _output);
    }

    /// <inheritdoc/>
    public BasisTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        _columns.Check(Shapes.Of(input.Schema));
        BasisSet bases = _host.Run(
            _options.NumberOfThreads, progress: null, (workers, log) => Learn(input, workers, log), CancellationToken.None);
        if (bases.ExpandedSlots()[^1] == 0)
        {
            throw new InvalidOperationException(
                $"Every feature of the column '{_columns.Features}' is constant or excluded, so there is nothing to expand. " +
                "Add a feature that varies.");
        }

        return new BasisTransformer(_host.Environment, _output, _columns.Features, bases);
    }

    private BasisSet Learn(IDataView input, Workers workers, FitLog log)
    {
        var request = new ReadRequest(_columns, _options, _host.Seed) { NeedsFewPasses = true };
        return new LoadedData(input, request, workers, log)
            .LearnBases((plan, profile) => Array.ConvertAll(plan.Requests(profile), own => own with { Period = null }))
            .Bases;
    }
}
