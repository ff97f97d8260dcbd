using Microsoft.ML.Gamsel.Methods;
using Microsoft.ML.Gamsel.Methods.SpikeSlab;
using Microsoft.ML.Gamsel.Plans;

namespace Microsoft.ML.Gamsel;

/// <summary>
/// Options for <see cref="SpikeSlabTrainer"/> and <see cref="SpikeSlabBinaryTrainer"/>. The method has no path and needs
/// no folds, so it refuses the options of those.
/// </summary>
public sealed class SpikeSlabOptions : AdditiveTrainerOptions
{
    // A shorter chain would keep no draw after settling.
    private const int FewestSweeps = 10;

    /// <summary>How often each of the two chains draws every term. The first quarter is left out. The default is 1,000.</summary>
    public int NumberOfSweeps { get; set; } = 1000;

    internal override Method Method => Method.SpikeSlab;

    internal override Estimator CreateEstimator() => new SpikeSlabEstimator(NumberOfSweeps);

    private protected override void ValidateOwn() =>
        Check.Range(NumberOfSweeps, FewestSweeps, 100_000_000, nameof(NumberOfSweeps));
}
