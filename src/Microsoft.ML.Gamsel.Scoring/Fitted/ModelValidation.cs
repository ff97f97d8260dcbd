using static Microsoft.ML.Gamsel.Scoring.Damage;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>
/// Checks that a loaded model's parts fit together and its numbers are finite, so that scoring can index without looking.
/// </summary>
internal static partial class ModelValidation
{
    /// <summary>A slot's place in its one-hot block is kept as a single, which is exact up to here.</summary>
    public const int MostSlots = 1 << 24;

    /// <summary>Released readers refuse a curve with more breaks, so a higher limit needs a new format version.</summary>
    public const int MostBreaks = 254;

    /// <summary>Released readers refuse a curve of higher degree, so a higher limit needs a new format version.</summary>
    public const int HighestDegree = 20;

    // The percentiles 0 to 100.
    private const int PercentileCount = 101;

    // Rounding can carry a sum of weights a little past their total.
    private const double GreatestShare = 1.001;

    public static void Check(FittedPath path)
    {
        Require(double.IsFinite(path.AdaptivePower), "its adaptive power is not finite");
        Require(path.ExpandedSize is null or (> 0 and <= MostSlots), "its expanded size is out of range");
        Require(path.SelectedIndex >= 0 && path.SelectedIndex < path.Steps.Length, "its selected step is not in its path");
        Require(path.Rows is null or { Used: >= 0, Skipped: >= 0 }, "a count of its rows is negative");
        Require(path.QuantileLevel is null or (> 0 and < 1), "its quantile level is out of range");
        Require(path.NegativeBinomialTheta is null or (> 0 and <= double.MaxValue), "its theta is out of range");
        CheckSlots(path.Features.Select(feature => feature.Input), path.InputSize);
        foreach (FeatureInfo feature in path.Features)
        {
            CheckRange(feature.Minimum, feature.Maximum);
            CheckLevels(feature.Levels, feature.LevelNames, feature.Input);
            CheckSpecialValues(feature);
            CheckPeriod(feature.Period);
            Require(IsSpread(feature.RandomSpread ?? 0), "a feature's random spread is out of range");
            CheckSpread(feature.MissingShare, feature.Histogram, feature.Percentiles);
            Require(feature.ExpandedSlot.HasValue == path.ExpandedSize.HasValue, "a feature does not fit the expanded vector");
        }

        foreach (PathStep step in path.Steps)
            CheckStep(step, path);
        for (int j = 0; j < path.Features.Length; j++)
            CheckEvidence(path.Features[j], j);
        foreach (Twins twins in path.Twins ?? [])
            CheckTwins(twins, path);
        CheckPairs(path);
        path.Table?.Check();
        Require(
            path.Table is not { Columns.Length: > 0 } table || table.Makes(path.Features),
            "its table does not make its features");
    }

    public static void CheckSlots(IEnumerable<FeatureSlots> features, int size)
    {
        Require(size is > 0 and <= MostSlots, "its input size is out of range");
        long next = 0;
        var names = new HashSet<string>();
        foreach (FeatureSlots feature in features)
        {
            Require(feature.Slot == next && feature.OneHotSlots >= 0, "its features are not in slot order");
            Require(names.Add(feature.Name), "two features have one name");
            Require(DateText.FromDays(feature.Source?.OriginDay ?? 0) is not null, "a feature's origin is not a date");
            next += Math.Max(feature.OneHotSlots, 1);
        }

        Require(next == size, "its features do not fill the input vector");
    }

    public static void CheckRange(double minimum, double maximum) =>
        Require(AreFinite([minimum, maximum]) && minimum <= maximum, "a feature's range is not finite and rising");

    public static void CheckPeriod(double? period) =>
        Require(period is not double length || (length > 0 && double.IsFinite(length)), "a feature's period is out of range");

    public static void CheckLevels(LevelBasis? levels, string[]? names, FeatureSlots input)
    {
        const string Mismatch = "a feature's levels and names differ";
        if (levels is null)
        {
            Require(names is null && input.OneHotSlots == 0, Mismatch);
            return;
        }

        float[] values = levels.Values;
        Require(names is not null && names.Length == values.Length && levels.Shares.Length == values.Length, Mismatch);

        bool areRising = values.Zip(values.Skip(1), (value, next) => value < next).All(rises => rises);
        Require(areRising && names.All(name => name is not null), "a feature's levels are not named and rising");
        Require(AreFinite(values) && levels.Shares.All(IsShare), "a feature's levels or their shares are out of range");
    }

    public static void CheckSpread(double missingShare, float[]? histogram, float[]? percentiles)
    {
        bool sharesFit = IsShare(missingShare) && (histogram is null || histogram.All(share => IsShare(share)));
        bool percentilesFit = percentiles is null || (percentiles.Length == PercentileCount && AreFinite(percentiles));
        Require(sharesFit && percentilesFit, "a feature's shares or percentiles are out of range");
    }

    public static void CheckPieces(Axis? axis, double[] breaks, int degree)
    {
        bool sizeFits = breaks.Length is > 0 and <= MostBreaks && degree is >= 0 and <= HighestDegree;
        bool axisFits = axis is null || (axis.Spread > 0 && AreFinite([axis.Center, axis.Spread]));
        Require(sizeFits && AreFiniteAndRising(breaks) && axisFits, "a curve's pieces are out of range");
    }

    public static bool AreFinite(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            if (!double.IsFinite(value))
                return false;
        }

        return true;
    }

    private static bool AreFinite(float[] values) => Array.TrueForAll(values, value => double.IsFinite(value));

    private static bool AreFiniteAndRising(double[] values) =>
        AreFinite(values) && values.Zip(values.Skip(1), (at, next) => at <= next).All(rises => rises);

    private static bool IsSpread(double spread) => spread >= 0 && double.IsFinite(spread);

    private static bool IsShare(double share) => share is >= 0 and <= GreatestShare;

    private static void CheckSpecialValues(FeatureInfo feature)
    {
        if (feature.SpecialValues is not (float[] values, double[] shares))
            return;

        bool areRising = values.Zip(values.Skip(1), (value, next) => value < next).All(rises => rises);
        bool isPlainNumber = feature.Levels is null && feature.ExpandedSlot is null;
        Require(isPlainNumber && AreFinite(values) && areRising, "a feature's special values are not rising numbers");
        Require(shares.Length == values.Length && shares.All(IsShare), "a feature's special values do not fit their shares");
    }

    private static void CheckStep(PathStep step, FittedPath path)
    {
        bool fitIsFinite = AreFinite([step.Bias, step.Lambda, step.DevianceExplained, step.OptimalityGap]);
        bool validationIsFinite = AreFinite([step.ValidationLoss ?? 0, step.ValidationStandardError ?? 0]);
        Require(fitIsFinite && validationIsFinite, "a step is not finite");

        PathStep first = path.Steps[0];
        bool lossMatches = step.ValidationLoss.HasValue == first.ValidationLoss.HasValue;
        bool errorMatches = step.ValidationStandardError.HasValue == first.ValidationStandardError.HasValue;
        Require(lossMatches && errorMatches, "only some steps have a validation loss");

        int previous = -1;
        foreach (TermEffect term in step.Terms)
        {
            bool isInOrder = term.Feature > previous && term.Feature < path.Features.Length;
            Require(isInOrder, "a step's terms are not its features in order");
            FeatureInfo feature = path.Features[term.Feature];
            CheckTerm(term, feature);
            Require(
                FitsExpandedVector(term.ExpandedWeights, feature.ExpandedSlot, path.ExpandedSize),
                "a term does not fit the expanded vector");
            previous = term.Feature;
        }
    }

    private static void CheckEvidence(FeatureInfo feature, int index)
    {
        if (feature.Evidence is not { } evidence)
            return;

        Require(IsShare(evidence.Inclusion) && IsShare(evidence.Curve), "a feature's probabilities are out of range");
        if (evidence.Mean is { } mean)
        {
            Require(mean.Feature == index, "a feature has the posterior mean of another");
            Require(AreFinite(mean.ExpandedWeights), "a term is not finite");
            CheckTerm(mean, feature);
        }

        if (evidence.Nodes is { } nodes)
            Require(feature.Levels is null && AreFiniteAndRising(nodes), "a feature's nodes are not rising numbers");

        int? places = evidence.Nodes?.Length ?? feature.Levels?.Values.Length;
        bool spreadsFit = evidence.Spreads is not { } spreads || (spreads.Length == places && spreads.All(IsSpread));
        Require(spreadsFit && IsSpread(evidence.MissingSpread), "a feature's spreads do not fit its nodes or levels");
        Require(
            evidence.SpecialSpreads is not { } special
                || (special.Length == feature.SpecialValues?.Values.Length && special.All(IsSpread)),
            "a feature's spreads do not fit its special values");
    }

    private static bool AreTwoFeatures(int first, int second, FittedPath path) =>
        first != second && Math.Min(first, second) >= 0 && Math.Max(first, second) < path.Features.Length;

    private static void CheckTwins(Twins twins, FittedPath path)
    {
        Require(AreTwoFeatures(twins.First, twins.Second, path), "a pair of twins is not two of its features");
        Require(IsShare(twins.Share), "a pair of twins has a share that is out of range");
    }

    private static void CheckTerm(TermEffect term, FeatureInfo feature)
    {
        Require(
            AreFinite([term.Intercept, term.Slope, term.Missing, term.Importance, term.Trend, term.DegreesOfFreedom]),
            "a term is not finite");
        Require(
            term.Levels?.Length == feature.Levels?.Values.Length && AreFinite(term.Levels),
            "a term does not fit its levels");
        Require(
            term.Special?.Length == feature.SpecialValues?.Values.Length && AreFinite(term.Special),
            "a term does not fit its special values");
        CheckEdit(term);
        if (term.Curve is not { } curve)
            return;

        Require(term.Levels is null, "a term has both levels and a curve");
        CheckPieces(curve.Axis, curve.Breaks, curve.Degree);
        int coefficients = (curve.Breaks.Length + 1) * (curve.Degree + 1);
        Require(curve.Coefficients.Length == coefficients && AreFinite(curve.Coefficients), "a curve does not fit its pieces");
    }

    private static void CheckEdit(TermEffect term)
    {
        if (term.Edit is not (double mean, Plateau[] plateaus))
            return;

        bool areRanges = plateaus.All(
            plateau => AreFinite([plateau.From, plateau.To, plateau.Effect]) && plateau.From <= plateau.To);
        Require(double.IsFinite(mean) && areRanges, "a term's edit is out of range");
        Require(term.Levels is null || plateaus.Length == 0, "a term has both levels and plateaus");
    }

    private static bool FitsExpandedVector(double[]? weights, int? start, int? size)
    {
        if (weights is null)
            return size is null;
        return start >= 0 && start + (long)weights.Length <= size && AreFinite(weights);
    }
}
