using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Columns;

namespace Microsoft.ML.Gamsel.Methods.Mixed;

/// <summary>Writes random intercepts as a categorical term, and random slopes as pairs.</summary>
internal static class RandomTerms
{
    /// <summary>The effects are not centered, so that the 0 of a new group is the mean of their population.</summary>
    /// <param name="path">Of one step.</param>
    /// <param name="random">The effects.</param>
    /// <param name="bases">The features.</param>
    public static FittedPath AddTo(FittedPath path, RandomEffects random, BasisSet bases)
    {
        RandomEffect intercepts = random.Intercepts;
        var term = new TermEffect(
            random.Feature, intercepts.DegreesOfFreedom, intercepts.Importance, 0, 0, 0, 0, Levels: intercepts.Values);
        FeatureInfo[] features = [.. path.Features];

        // The group was never up for selection, so the sampler has nothing to say of it.
        features[random.Feature] = features[random.Feature] with { RandomSpread = intercepts.Spread, Evidence = null };
        double[] shares = bases.Bases[random.Feature].Levels!.Shares;
        var groups = new PairAxis(random.Feature, null, [.. Enumerable.Range(0, shares.Length)], HasMissing: false, shares);
        PairEffect[] pairs =
            [.. random.Slopes.OrderBy(own => own.Line.Feature).Select(own => Pair(groups, own.Line, own.Effect))];
        return path with
        {
            Features = features,
            Steps = [path.SelectedStep with { Terms = [.. path.SelectedStep.Terms.Append(term).OrderBy(own => own.Feature)] }],
            Pairs = pairs.Length > 0 ? pairs : null,
        };
    }

    private static PairEffect Pair(PairAxis groups, RandomLine line, RandomEffect slopes)
    {
        double upper = Math.Clamp((line.Center - line.Low) / (line.High - line.Low), 0, 1);
        var ends = new PairAxis(line.Feature, [line.Low, line.High], null, HasMissing: false, [1 - upper, upper]);
        double[] distances = [line.Low - line.Center, line.High - line.Center];
        bool groupIsFirst = groups.Feature < line.Feature;
        double[] values = groupIsFirst
            ? [.. slopes.Values.SelectMany(_ => distances, (slope, distance) => slope * distance)]
            : [.. distances.SelectMany(_ => slopes.Values, (distance, slope) => slope * distance)];
        return new PairEffect(
            groupIsFirst ? groups : ends,
            groupIsFirst ? ends : groups,
            values,
            slopes.DegreesOfFreedom,
            slopes.Importance,
            RandomSpread: slopes.Spread,
            Mean: slopes.Mean);
    }
}
