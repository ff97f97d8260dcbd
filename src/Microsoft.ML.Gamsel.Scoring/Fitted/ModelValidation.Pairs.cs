using static Microsoft.ML.Gamsel.Scoring.Damage;

namespace Microsoft.ML.Gamsel.Scoring;

// The checks of terms of two features.
internal static partial class ModelValidation
{
    private static void CheckPairs(FittedPath path)
    {
        foreach (PairEffect pair in path.Pairs ?? [])
        {
            Require(path.ExpandedSize is null, "it has both pairs and an expanded vector");
            Require(AreTwoFeatures(pair.First.Feature, pair.Second.Feature, path), "a pair is not two of its features");
            CheckSide(pair.First, path.Features[pair.First.Feature]);
            CheckSide(pair.Second, path.Features[pair.Second.Feature]);
            CheckGrid(pair);
        }

        if (path.PairHint is { } hint)
            Require(AreTwoFeatures(hint.First, hint.Second, path) && IsShare(hint.Share), "its hint of a pair is out of range");
    }

    private static void CheckSide(PairAxis side, FeatureInfo feature)
    {
        int observedNodes = side.Count - (side.HasMissing ? 1 : 0);
        Require(side.Count > 0 && side.Shares.All(IsShare), "the shares of a pair's nodes are out of range");
        if (feature.Levels is { } levels)
        {
            bool coversLevels = side.Knots is null && side.LevelNodes?.Length == levels.Values.Length;
            Require(
                coversLevels && side.LevelNodes!.All(node => node >= 0 && node < side.Count),
                "a pair's nodes do not fit its feature's levels");
            return;
        }

        Require(side is { LevelNodes: null, Knots.Length: > 0 }, "a pair has no knots for a numeric feature");
        double[] knots = side.Knots!;
        double span = knots[knots.Length - 1] - knots[0];
        Require(
            knots.Length == observedNodes && AreFiniteAndRising(knots) && double.IsFinite(span),
            "a pair's knots are not one rising number for each node");
        Require(
            feature.Period is not double period || (knots[0] >= 0 && knots[knots.Length - 1] <= period),
            "a pair's knots are not within the period");
    }

    private static void CheckGrid(PairEffect pair)
    {
        long cells = (long)pair.First.Count * pair.Second.Count;
        Require(pair.Values.Length == cells && AreFinite(pair.Values), "a pair's values do not fit its nodes");
        Require(
            pair.Coverage is not { } coverage || (coverage.Length == cells && coverage.All(share => IsShare(share))),
            "a pair's coverage does not fit its nodes");

        bool sizesFit = AreFinite([pair.DegreesOfFreedom, pair.Importance, pair.Mean ?? 0]) && IsSpread(pair.RandomSpread ?? 0);
        Require(sizesFit && IsShare(pair.Inclusion ?? 0), "a pair's figures are out of range");
    }
}
