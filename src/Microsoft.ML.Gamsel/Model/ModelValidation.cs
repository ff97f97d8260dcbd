using System.Diagnostics.CodeAnalysis;
using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Terms.Bases;

namespace Microsoft.ML.Gamsel.Model;

/// <summary>Checks that a model's parts fit together and its numbers are finite, so that scoring can index without looking.</summary>
internal static class ModelValidation
{
    /// <summary>A slot's place in its one-hot block is kept as a single, which is exact up to here.</summary>
    public const int MostSlots = 1 << 24;

    public static FittedPath Check(FittedPath path)
    {
        Require(Enum.IsDefined(path.Link) && double.IsFinite(path.AdaptivePower) && path.ExpandedSize is null or (> 0 and <= MostSlots), "its link or size is out of range");
        Require(path.SelectedIndex >= 0 && path.SelectedIndex < path.Steps.Length, "its selected step is not in its path");
        Require(Array.TrueForAll(path.Features, feature => feature is not null), "a feature is null");
        CheckSlots(path.Features.Select(feature => feature.Input), path.InputSize);
        foreach (FeatureInfo feature in path.Features)
        {
            CheckFeature(feature.Minimum, feature.Maximum, feature.Levels, feature.LevelNames, feature.Input);
            CheckSpread(feature.MissingShare, feature.Histogram, feature.Percentiles);
            Require(feature.ExpandedSlot is null == path.ExpandedSize is null, "a feature does not fit the expanded vector");
        }

        foreach (PathStep step in path.Steps)
        {
            Require(
                step is not null && AreFinite([step.Bias, step.Lambda, step.DevianceExplained, step.OptimalityGap, step.ValidationLoss ?? 0, step.ValidationStandardError ?? 0]),
                "a step is not finite");
            Require(
                step.ValidationLoss is null == path.Steps[0].ValidationLoss is null && step.ValidationStandardError is null == path.Steps[0].ValidationStandardError is null,
                "only some steps have a validation loss");
            int previous = -1;
            foreach (TermEffect term in step.Terms)
            {
                Require(term is not null && term.Feature > previous && term.Feature < path.Features.Length, "a step's terms are not its features in order");
                CheckTerm(term, path.Features[previous = term.Feature], path.ExpandedSize);
            }
        }

        return path;
    }

    public static BasisSet Check(BasisSet set)
    {
        Require(set.Bases.Length == set.Inputs.Length && set.LevelNames.Length == set.Inputs.Length, "its lists of features differ in length");
        CheckSlots(set.Inputs, set.InputSize);
        for (int j = 0; j < set.Bases.Length; j++)
        {
            FeatureBasis basis = set.Bases[j];
            Require(basis is not null && (basis.Curve is null || basis.Levels is null), "a basis is null or of two kinds");
            CheckFeature(basis.Minimum, basis.Maximum, basis.Levels, set.LevelNames[j], set.Inputs[j]);
            CheckSpread(basis.MissingShare, basis.Histogram, basis.Percentiles);
            if (basis.Curve is not { } curve)
                continue;
            CheckPieces(curve.Pieces.Axis, curve.Pieces.Breaks, curve.Pieces.Degree);
            Require(curve.Size > 0 && curve.Functions.Length == (long)curve.Size * curve.Pieces.Length && AreFinite(curve.Functions), "a basis does not fit its pieces");
            Require(curve.Trends is null || (curve.Trends.Length == curve.Size && AreFinite(curve.Trends)), "a basis does not fit its trends");
            Require(AreFinite(curve.Roughness) && AreFinite([curve.Mean, curve.Slope, curve.Pieces.Center]), "a basis is not finite");
        }

        Require(set.Bases.Sum(basis => (long)basis.Size) is > 0 and <= int.MaxValue, "its expanded size is out of range");
        return set;
    }

    private static void CheckSlots(IEnumerable<FeatureSlots> features, int size)
    {
        Require(size is > 0 and <= MostSlots, "its input size is out of range");
        long next = 0;
        var names = new HashSet<string>();
        foreach (FeatureSlots feature in features)
        {
            Require(feature is not null && feature.Slot == next && feature.OneHotSlots >= 0, "its features are not in slot order");
            Require(names.Add(feature.Name), "two features have one name");
            next += Math.Max(feature.OneHotSlots, 1);
        }

        Require(next == size, "its features do not fill the input vector");
    }

    private static void CheckFeature(double minimum, double maximum, LevelBasis? levels, string[]? names, FeatureSlots input)
    {
        Require(double.IsFinite(minimum) && double.IsFinite(maximum) && minimum <= maximum, "a feature's range is not finite and rising");
        Require(levels?.Values.Length == names?.Length && levels?.Shares.Length == names?.Length && (levels is not null || input.OneHotSlots == 0), "a feature's levels and names differ");
        if (levels is null)
            return;
        Require(levels.Values.Zip(levels.Values.Skip(1)).All(pair => pair.First < pair.Second) && !names!.Contains(null), "a feature's levels are not named and rising");
        Require(levels.Values.All(float.IsFinite) && levels.Shares.All(IsShare), "a feature's levels or their shares are out of range");
    }

    private static void CheckSpread(double missingShare, float[]? histogram, float[]? percentiles) => Require(
        IsShare(missingShare) && histogram?.All(share => IsShare(share)) != false && (percentiles is null || (percentiles.Length == 101 && percentiles.All(float.IsFinite))),
        "a feature's shares or percentiles are out of range");

    // Rounding can carry a sum of weights a little past their total.
    private static bool IsShare(double share) => share is >= 0 and <= 1.001;

    private static void CheckTerm(TermEffect term, FeatureInfo feature, int? expandedSize)
    {
        Require(AreFinite([term.Intercept, term.Slope, term.Missing, term.Importance, term.Trend, term.DegreesOfFreedom]), "a term is not finite");
        Require(term.Levels?.Length == feature.Levels?.Values.Length && AreFinite(term.Levels), "a term does not fit its levels");
        Require(
            term.ExpandedWeights is { } weights ? feature.ExpandedSlot >= 0 && feature.ExpandedSlot + (long)weights.Length <= expandedSize && AreFinite(weights) : expandedSize is null,
            "a term does not fit the expanded vector");
        if (term.Curve is not { } curve)
            return;
        Require(term.Levels is null, "a term has both levels and a curve");
        CheckPieces(curve.Axis, curve.Breaks, curve.Degree);
        Require(curve.Coefficients.Length == (curve.Breaks.Length + 1) * (curve.Degree + 1) && AreFinite(curve.Coefficients), "a curve does not fit its pieces");
    }

    private static void CheckPieces(Axis? axis, double[] breaks, int degree) => Require(
        breaks.Length is > 0 and <= Pieces.MostBreaks && degree is >= 0 and <= OrthogonalPolynomials.HighestDegree && AreFinite(breaks) && breaks.Zip(breaks.Skip(1)).All(pair => pair.First <= pair.Second)
            && (axis is null || (axis.Spread > 0 && AreFinite([axis.Center, axis.Spread]))),
        "a curve's pieces are out of range");

    private static bool AreFinite(ReadOnlySpan<double> values) => values.IsEmpty || TensorPrimitives.IsFiniteAll(values);

    private static void Require([DoesNotReturnIf(false)] bool condition, string cause)
    {
        if (!condition)
            throw ModelJson.Damaged(cause);
    }
}
