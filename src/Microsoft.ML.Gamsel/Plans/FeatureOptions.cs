using Microsoft.ML.Gamsel.Plans;

namespace Microsoft.ML.Gamsel;

/// <summary>What a shape does beyond the range of the training data.</summary>
public enum Extrapolation
{
    /// <summary>It goes on along its slope at that end.</summary>
    Linear,

    /// <summary>It stays at its value at that end.</summary>
    Flat,

    /// <summary>
    /// It goes on as far as the evidence supports, and under a log link, where a line grows exponentially, it stays flat.
    /// Options that name a paper's exact method, as <c>Lambda</c> does, get that method's straight lines.
    /// </summary>
    Automatic,
}

/// <summary>The direction that a shape is held to, everywhere.</summary>
public enum Monotonicity
{
    /// <summary>No constraint.</summary>
    None,

    /// <summary>It never falls.</summary>
    Increasing,

    /// <summary>It never rises.</summary>
    Decreasing,
}

/// <summary>
/// Settings for one feature, which is picked by <see cref="Name"/> or by <see cref="Index"/>. A null setting follows the
/// trainer's.
/// </summary>
public sealed class FeatureOptions
{
    // Far beyond any useful weight, and still safe to multiply and square.
    private const double LargestPenaltyWeight = 1e12;

    /// <summary>
    /// The feature's name as <see cref="ShapeFunction.Name"/> gives it: its slot name, or the column name of a one-hot
    /// block.
    /// </summary>
    public string? Name { get; set; }

    /// <summary>The feature's slot in the feature vector, from 0; any slot of a one-hot block.</summary>
    public int? Index { get; set; }

    /// <summary>
    /// Keeps the feature in every model. Its line, or its levels, are not selected; its curve still is, unless a smoother
    /// fits the two as one.
    /// </summary>
    public bool AlwaysKeep { get; set; }

    /// <summary>Allows no effect or a straight line, but no curve.</summary>
    public bool AtMostLinear { get; set; }

    /// <summary>Leaves the feature out. Its term is <see cref="TermStatus.Zero"/>.</summary>
    public bool Exclude { get; set; }

    /// <summary>Treats each distinct number as a level.</summary>
    public bool Categorical { get; set; }

    /// <summary>
    /// Makes the feature a cycle, such as 24 for an hour: only its remainder counts, and its curve joins itself smoothly.
    /// Null is a cycle only for the parts of a date that have one, and infinity is never one.
    /// </summary>
    public double? Period { get; set; }

    /// <summary>
    /// Treats the feature's levels, or its distinct numbers, as a sample of groups such as customers. Each gets an intercept
    /// that is shrunk by their estimated variance, and a new group gets the average. One feature may have this.
    /// </summary>
    public bool RandomIntercept { get; set; }

    /// <summary>
    /// The names of numeric features whose slopes also vary between this feature's groups. It implies
    /// <see cref="RandomIntercept"/>, and <see cref="AlwaysKeep"/> for those features. The slopes are among the model's pairs.
    /// </summary>
    public string[]? RandomSlopes { get; set; }

    /// <inheritdoc cref="BasisOptions.Basis"/>
    public BasisKind? Basis { get; set; }

    /// <summary>The most basis functions, the line included: 1 to 100.</summary>
    public int? BasisSize { get; set; }

    /// <summary>The degrees of freedom that the term would have at lambda 0, its line counted.</summary>
    public double? DegreesOfFreedom { get; set; }

    /// <summary>
    /// Inner knots or cuts, in the feature's units, instead of quantiles. Those outside the training range are dropped,
    /// and tails are not compressed.
    /// </summary>
    public double[]? Knots { get; set; }

    /// <inheritdoc cref="BasisOptions.KnotPlacement"/>
    public KnotPlacement? KnotPlacement { get; set; }

    /// <summary>
    /// The feature's smoother, in a SpAM trainer. If it is not the trainer's, it does not take the trainer's bandwidth,
    /// span or criterion.
    /// </summary>
    public SmootherKind? Smoother { get; set; }

    /// <inheritdoc cref="SpamOptions.Bandwidth"/>
    public double? Bandwidth { get; set; }

    /// <inheritdoc cref="SpamOptions.Span"/>
    public double? Span { get; set; }

    /// <inheritdoc cref="SpamOptions.Smoothing"/>
    public SmoothingCriterion? Smoothing { get; set; }

    /// <summary>
    /// Multiplies the feature's selection penalty. Above 1 it enters later, and at 0 it is not penalized. The default is
    /// 1.
    /// </summary>
    public double PenaltyWeight { get; set; } = 1;

    /// <summary>
    /// Holds the shape to one direction, between and beyond the knots. The effect of a missing value stays free.
    /// </summary>
    public Monotonicity Monotonicity { get; set; }

    /// <inheritdoc cref="BasisOptions.Extrapolation"/>
    public Extrapolation? Extrapolation { get; set; }

    internal bool NamesSmoother => this is not { Smoother: null, Bandwidth: null, Span: null, Smoothing: null };

    internal bool IsRandom => RandomIntercept || RandomSlopes is { Length: > 0 };

    internal double? FinitePeriod => Period is double.PositiveInfinity ? null : Period;

    /// <summary>The name of a setting that no basis transformer can serve, if there is one.</summary>
    internal string? OptionOfTrainersOnly => this switch
    {
        { FinitePeriod: not null } => nameof(Period),
        { IsRandom: true } => nameof(RandomIntercept),
        _ => null,
    };

    internal FeatureOptions Copy()
    {
        var copy = (FeatureOptions)MemberwiseClone();
        copy.Knots = Knots?.ToArray();
        copy.RandomSlopes = RandomSlopes?.ToArray();
        return copy;
    }

    internal void Validate(string path, BasisKind sharedBasis)
    {
        Check.That((Name is null) != (Index is null), path, "must pick its feature one way", "Set either Name or Index.");
        Check.Range(Index, 0, int.MaxValue, $"{path}.{nameof(Index)}");
        Check.Range(BasisSize, 1, BasisSettings.LargestSize, $"{path}.{nameof(BasisSize)}");
        Check.Range(DegreesOfFreedom, 1, double.MaxValue, $"{path}.{nameof(DegreesOfFreedom)}");
        Check.Range(PenaltyWeight, 0, LargestPenaltyWeight, $"{path}.{nameof(PenaltyWeight)}");
        Check.Defined(Basis, $"{path}.{nameof(Basis)}");
        Check.Defined<Monotonicity>(Monotonicity, $"{path}.{nameof(Monotonicity)}");
        Check.Defined(Extrapolation, $"{path}.{nameof(Extrapolation)}");
        Check.That(
            Knots is null || (Knots.Length < BasisSettings.LargestSize && Knots.All(double.IsFinite)),
            $"{path}.{nameof(Knots)}",
            "is too long or not finite",
            "Give fewer than 100 finite knots.");
        Check.That(!(Exclude && AlwaysKeep), path, "sets both Exclude and AlwaysKeep", "Choose one.");
        Check.Defined(KnotPlacement, $"{path}.{nameof(KnotPlacement)}");
        Check.That(Knots is null || KnotPlacement is null, path, "sets both Knots and KnotPlacement", "Choose one.");
        Cycles.Validate(this, path);
        RandomGroup.Validate(this, path);
        BasisKind kind = FinitePeriod is null ? Basis ?? sharedBasis : BasisKind.NaturalSpline;
        Check.That(
            kind != BasisKind.Polynomial || (Knots is null && KnotPlacement is null),
            path,
            "places knots, but a polynomial has none",
            "Remove them, or use a spline basis.");
        Check.That(
            Monotonicity == Monotonicity.None || AtMostLinear || kind is BasisKind.NaturalSpline or BasisKind.PseudoSpline,
            $"{path}.{nameof(Monotonicity)}",
            $"is set, but the {kind} basis cannot be held to one direction",
            "Set this feature's Basis to NaturalSpline.");
    }
}
