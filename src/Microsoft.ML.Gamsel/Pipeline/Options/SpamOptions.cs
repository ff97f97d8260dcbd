using Microsoft.ML.Gamsel.Methods;
using Microsoft.ML.Gamsel.Methods.Reml;
using Microsoft.ML.Gamsel.Methods.Spam;
using Microsoft.ML.Gamsel.Methods.Spam.Smoothers;
using Microsoft.ML.Gamsel.Plans;
using Microsoft.ML.SearchSpace;

namespace Microsoft.ML.Gamsel;

/// <summary>Options for <see cref="SpamTrainer"/> and <see cref="SpamBinaryTrainer"/>.</summary>
public sealed class SpamOptions : AdditiveTrainerOptions
{
    /// <summary>
    /// The paper's estimator, with one stage. A positive or null <see cref="AdditiveTrainerOptions.AdaptivePower"/> gives
    /// the adaptive group lasso.
    /// </summary>
    public SpamOptions()
    {
    }

    /// <summary>How each numeric feature's function is estimated, unless the feature has a smoother of its own.</summary>
    public SmootherKind Smoother { get; set; }

    /// <summary>
    /// The standard deviation of the Gaussian kernel of a kernel or local linear smoother, in the feature's units. Tails
    /// are then not compressed.
    /// </summary>
    public double? Bandwidth { get; set; }

    /// <summary>
    /// The share of the rows, up to 1, in each window of a local linear or nearest-neighbour smoother: k / n for k
    /// neighbours.
    /// </summary>
    public double? Span { get; set; }

    /// <summary>Lets each smoothing spline choose its own degrees of freedom.</summary>
    public SmoothingCriterion? Smoothing { get; set; }

    /// <summary>The penalty on each function. Only the spline series takes another than the default.</summary>
    [Choice(SpamPenalty.GroupLasso, SpamPenalty.Scad, SpamPenalty.Mcp, SpamPenalty.SparsitySmoothness, SpamPenalty.Cosso)]
    public SpamPenalty Penalty { get; set; }

    /// <summary>
    /// The multiple of lambda at which SCAD (above 2) or MCP (above 1) stops shrinking. Null is 3.7 for SCAD and 3 for
    /// MCP.
    /// </summary>
    public double? Concavity { get; set; }

    /// <summary>The weight of roughness in the sparsity-smoothness penalty. Null chooses it.</summary>
    public double? Smoothness { get; set; }

    private protected override double? UsualAdaptivePower => 0;

    private bool NeedsBackfitting =>
        Smoother != SmootherKind.Series || Features.Any(own => own.Smoother is not (null or SmootherKind.Series));

    private SmootherSettings SharedSmoother => new(Smoother, DegreesOfFreedom, Bandwidth, Span, Smoothing);

    internal override Method Method => Penalty switch
    {
        SpamPenalty.Scad => Method.Scad,
        SpamPenalty.Mcp => Method.Mcp,
        SpamPenalty.SparsitySmoothness => Method.Sparsity,
        SpamPenalty.Cosso => Method.Cosso,
        SpamPenalty.DoublePenalty => Method.DoublePenalty,
        _ => Method.GroupLasso,
    };

    internal override Estimator CreateEstimator()
    {
        if (Penalty == SpamPenalty.DoublePenalty)
            return new RemlEstimator();
        var series = new SeriesEstimator(Penalty, Concavity, Smoothness, SharedSmoother);
        return NeedsBackfitting ? new BackfittingEstimator(series, SharedSmoother) : series;
    }

    internal override (MethodOptions Use, string Option, bool IsSet)[] OptionsOfSomeMethods() =>
    [
        .. base.OptionsOfSomeMethods(),
        (MethodOptions.Concavity, nameof(Concavity), Concavity is not null),
        (MethodOptions.Smoothness, nameof(Smoothness), Smoothness is not null),
    ];

    private protected override void ValidateOwn()
    {
        ValidateSmoothers();
        Check.Defined<SpamPenalty>(Penalty, nameof(Penalty));
        Check.Between(Concavity, Penalty == SpamPenalty.Scad ? 2 : 1, double.PositiveInfinity, nameof(Concavity));
        Check.Range(Smoothness, 0, double.MaxValue, nameof(Smoothness));
    }

    private void ValidateSmoothers()
    {
        SmootherChecks.Validate(SharedSmoother, "");
        foreach ((int i, FeatureOptions own) in Features.Index())
        {
            SmootherSettings smoother = SharedSmoother.For(own);
            string path = $"{nameof(Features)}[{i}]";
            SmootherChecks.Validate(smoother, $"{path}.");
            if (smoother.Kind != SmootherKind.Series)
                SmootherChecks.ValidateBackfitted(own, smoother, $"{path}.");
            Check.That(
                own.Knots is null || own.DegreesOfFreedom is null,
                path,
                "sets both Knots and DegreesOfFreedom, and each fixes the size of a series",
                "Keep one.");
        }

        Check.That(
            !NeedsBackfitting || Penalty == SpamPenalty.GroupLasso,
            nameof(Penalty),
            $"is {Penalty}, which only the series smoother takes",
            "Leave Penalty or every Smoother at its default.");

        bool hasSeries = Smoother == SmootherKind.Series || Features.Any(own => own.Smoother == SmootherKind.Series);
        bool setsBasis = Basis != default || KnotPlacement != default || BasisSize is not (null or 1);
        Check.That(
            hasSeries || !setsBasis,
            nameof(Smoother),
            $"is {Smoother}, which has no use for Basis, BasisSize or KnotPlacement",
            "Remove them, and set DegreesOfFreedom instead.");
    }
}
