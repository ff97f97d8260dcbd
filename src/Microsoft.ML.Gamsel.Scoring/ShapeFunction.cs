using Microsoft.ML.Gamsel.Scoring;

namespace Microsoft.ML.Gamsel;

/// <summary>
/// One feature's effect on the link scale, in the feature's own units. Its mean over the training rows is 0,
/// unless it was edited. Immutable.
/// </summary>
public sealed class ShapeFunction
{
    private readonly FeatureInfo _feature;
    private readonly TermEffect? _effect;
    private readonly bool _isInPair;
    private IReadOnlyList<LevelEffect>? _levels;

    internal ShapeFunction(
        FeatureInfo feature, TermEffect? effect, bool isInPair, int? entryStep, int? bendStep, IEnumerable<string> nearTwins)
    {
        _feature = feature;
        _effect = effect;
        _isInPair = isInPair;
        EntryStep = entryStep;
        BendStep = bendStep;
        NearTwins = [.. nearTwins];
        SpecialValues = effect?.Special is null ? [] : [.. feature.SpecialValues!.Values.Select(DescribeSpecialValue)];
    }

    /// <summary>
    /// The slot name, or the column name of a one-hot block. A blank or repeated name gets its slot in brackets.
    /// </summary>
    public string Name => _feature.Input.Name;

    /// <summary>The feature's slot in the feature vector; the first, for a one-hot block.</summary>
    public int Slot => _feature.Input.Slot;

    /// <summary>No effect, a line, a curve, levels, or an effect only in pairs.</summary>
    public TermStatus Status => _effect?.Status ?? (_isInPair ? TermStatus.PairOnly : TermStatus.Zero);

    /// <summary>
    /// The change per unit of the feature: of a linear term exactly, and of a curve that of the least-squares line
    /// through it.
    /// </summary>
    public double Slope => _effect?.Trend ?? 0;

    /// <summary>
    /// The effective degrees of freedom: 0 for no effect, 1 for a line, and more for a curve. Correlation between
    /// features is ignored. It is 0 for a term that was edited.
    /// </summary>
    public double DegreesOfFreedom => _effect?.DegreesOfFreedom ?? 0;

    /// <summary>The root mean square of the effect over the training rows.</summary>
    public double Importance => _effect?.Importance ?? 0;

    /// <summary>
    /// The least value in training, apart from far codes and, under a log link, a long tail whose labels are all 0.
    /// </summary>
    public double Minimum => _feature.Minimum;

    /// <summary>
    /// The greatest value in training, apart from far codes and, under a log link, a long tail whose labels are all 0.
    /// </summary>
    public double Maximum => _feature.Maximum;

    /// <summary>For a cyclic feature, the length of its cycle. A value counts only by its remainder. Otherwise null.</summary>
    public double? Period => _feature.Period;

    /// <summary>For random intercepts, their estimated standard deviation between groups. Otherwise null.</summary>
    public double? RandomStandardDeviation => _feature.RandomSpread;

    /// <summary>What the feature holds of a date. Null if it was not made from one.</summary>
    public DatePart? DatePart => _feature.Input.Source?.Kind switch
    {
        SourceKind.Time => Gamsel.DatePart.Time,
        SourceKind.DayOfYear => Gamsel.DatePart.DayOfYear,
        SourceKind.DayOfWeek => Gamsel.DatePart.DayOfWeek,
        SourceKind.HourOfDay => Gamsel.DatePart.HourOfDay,
        _ => null,
    };

    /// <summary>For <see cref="Gamsel.DatePart.Time"/>, the date at which the feature is 0. Otherwise null.</summary>
    public DateTime? Origin => _feature.Input.Source is { Kind: SourceKind.Time } time ? DateText.FromDays(time.OriginDay) : null;

    /// <summary>The effect of NaN, or of a one-hot block with no slot set. It is 0 if training saw no such row.</summary>
    public double MissingEffect => _effect?.Missing ?? 0;

    /// <summary>The share of the training weight where the feature was missing.</summary>
    public double MissingShare => _feature.MissingShare;

    /// <summary>The levels that a categorical feature had in training. Empty for a numeric feature.</summary>
    public IReadOnlyList<LevelEffect> Levels =>
        LazyInitializer.EnsureInitialized(ref _levels, () => [.. (_feature.Levels?.Values ?? []).Select(DescribeLevel)])!;

    /// <summary>
    /// The much repeated values of a numeric feature, such as 0 or 999, that have an effect of their own, rising.
    /// <see cref="Status"/> and <see cref="Slope"/> describe the other values. Empty if the feature has no effect.
    /// </summary>
    public IReadOnlyList<LevelEffect> SpecialValues { get; }

    /// <summary>
    /// The shares of the observed training weight in equal bins from <see cref="Minimum"/> to <see cref="Maximum"/>.
    /// Empty for a categorical feature, and for one that is zero along the whole path.
    /// </summary>
    public IReadOnlyList<float> Histogram => Array.AsReadOnly(_feature.Histogram ?? []);

    /// <summary>
    /// The weighted percentiles of the observed training values, 0 to 100. Empty where <see cref="Histogram"/> is.
    /// </summary>
    public IReadOnlyList<float> Percentiles => Array.AsReadOnly(_feature.Percentiles ?? []);

    /// <summary>The rising values of a numeric feature at which its effect may bend sharply or jump. Empty for a line.</summary>
    public IReadOnlyList<double> Knots => _effect?.Knots() ?? [];

    /// <summary>The first step of the path at which the feature has an effect of its own, if there is one.</summary>
    public int? EntryStep { get; }

    /// <summary>The first step of the path at which the feature is a curve, if there is one.</summary>
    public int? BendStep { get; }

    /// <summary>
    /// The posterior probability that the feature has an effect of its own, larger than about its standard error. Null for
    /// a method that has no posterior.
    /// </summary>
    public double? InclusionProbability => _feature.Evidence?.Inclusion;

    /// <summary>The posterior probability that the effect is a curve. Null for a method that has none.</summary>
    public double? CurveProbability => _feature.Evidence?.Curve;

    /// <summary>
    /// The names of the features so like this one that either could have been kept. Empty for a method that does not
    /// look for them.
    /// </summary>
    public IReadOnlyList<string> NearTwins { get; }

    /// <summary>The effect at a value of the feature.</summary>
    /// <param name="x">
    /// A number, NaN for a missing one, or a level's <see cref="LevelEffect.Value"/>. An unseen level has the average
    /// effect, 0.
    /// </param>
    /// <returns>What the feature adds to the link-scale score.</returns>
    public double Evaluate(double x) => _effect?.Evaluate(_feature, x) ?? 0;

    /// <summary>
    /// A pointwise credible band for the effect, given that the feature has one. It is wider where the reported effect is
    /// far from the posterior mean, as when a weak curve is reported as a line, or a weak line as nothing.
    /// </summary>
    /// <param name="x">A number, NaN for a missing one, or a level's <see cref="LevelEffect.Value"/>.</param>
    /// <param name="level">The probability that the band is to hold, between 0 and 1.</param>
    /// <returns>The band's ends on the link scale, with <see cref="Evaluate"/> midway between them.</returns>
    /// <exception cref="ArgumentOutOfRangeException">The level is not between 0 and 1.</exception>
    /// <exception cref="InvalidOperationException"><see cref="InclusionProbability"/> is null.</exception>
    public (double Lower, double Upper) Band(double x, double level = 0.95)
    {
        if (level is not (> 0 and < 1))
        {
            throw new ArgumentOutOfRangeException(
                nameof(level), level, "level is out of range. Use a probability between 0 and 1, such as 0.95.");
        }

        FeatureEvidence evidence = _feature.Evidence ?? throw new InvalidOperationException(
            $"'{Name}' has no band, because it was edited or the method that fitted it has no posterior. " +
            "Train with SpikeSlab or with Gamsel's default, or call the trainer's Resample, which gives bands for any method.");
        double effect = Evaluate(x);
        double halfWidth = NormalDistribution.CentralQuantile(level) * evidence.DistanceFrom(effect, _feature, x);
        return (effect - halfWidth, effect + halfWidth);
    }

    /// <summary>Writes a value for a reader: a level by its name, and part of a date as a date, a weekday or a time.</summary>
    /// <param name="x">As for <see cref="Evaluate"/>.</param>
    /// <returns>The same text in every culture.</returns>
    public string Format(double x) => _feature.Format(x);

    /// <inheritdoc/>
    public override string ToString() => $"{Name}: {Status}";

    private LevelEffect DescribeLevel(float value, int level) =>
        new(_feature.LevelName(value)!, value, _effect?.Levels![level] ?? 0, _feature.Levels!.Shares[level]);

    private LevelEffect DescribeSpecialValue(float value, int place) =>
        new(_feature.LevelName(value)!, value, _effect!.Special![place], _feature.SpecialValues!.Shares[place]);
}
