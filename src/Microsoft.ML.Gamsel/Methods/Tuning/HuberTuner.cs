using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;
using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Methods.Tuning;

/// <summary>Finds Huber's delta: 1.345 robust standard deviations of the residuals, 95% efficient on normal noise.</summary>
/// <param name="given">The user's delta, if any.</param>
internal sealed class HuberTuner(double? given) : LossTuner
{
    private const double Tuned = 1.345;

    // Delta need only be roughly right, so a sample of the rows and two pilots will do.
    private const int SampledRows = 50_000;
    private const int Rounds = 2;

    // A pilot that nearly interpolates says little of the noise. These bound the correction for its degrees of freedom,
    // and how far one round can lower delta.
    private const double LeastRemainingShare = 0.25;
    private const double LeastDeltaRatio = 1e-2;

    // A pilot's reach is short, because BIC sees no gain in a loss that wild labels make up most of.
    private const double FarOutForPilot = 10;

    private double _start;
    private double _center;
    private double _spread;

    // 0 if the offsets leave nothing to fit.
    private double _delta;

    protected override Family Loss => LossWithin(LabelBulk.FarOut);

    protected override Family PilotLoss => LossWithin(FarOutForPilot);

    protected override int MostPilots => given is null && _delta > 0 ? Rounds : 0;

    protected override int MostRefits => 0;

    protected override string Report => Invariant($"Huber's delta is {Delta:G6}.");

    private double Delta => _delta > 0 ? _delta : 1;

    protected override void Start(TrainingData data, FitLog log)
    {
        WeightedValues labels = Residuals(data, null);
        WeightedValues lessOffsets = Residuals(data, Coefficients.OfBias(0));
        _center = labels.Median;
        _spread = labels.Spread();
        _start = lessOffsets.Median;
        _delta = given ?? Tuned * lessOffsets.Spread();
    }

    protected override bool Learn(TrainingData data, Solution model, bool mayKeep)
    {
        double used = InformationCriteria.DegreesOfFreedom(model) / data.Profile.Labels.Rows;
        double remaining = Math.Max(1 - used, LeastRemainingShare);
        double spread = Residuals(data, model.Coefficients).Spread();
        _delta = Math.Max(Tuned * spread / Math.Sqrt(remaining), LeastDeltaRatio * _delta);
        return true;
    }

    private static WeightedValues Residuals(TrainingData data, Coefficients? model) =>
        ScoredRows.Take(data, model, SampledRows).Residuals();

    private Huber LossWithin(double spreads) => new(Delta, new LabelBulk(_start, _center, spreads * Math.Max(_spread, Delta)));
}
