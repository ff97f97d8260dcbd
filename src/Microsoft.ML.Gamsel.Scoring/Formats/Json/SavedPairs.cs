namespace Microsoft.ML.Gamsel.Scoring;

// The records of terms of two features, under the rules of those in SavedRecords.

/// <summary>An entry of <c>pairs</c>.</summary>
internal sealed record SavedPair(
    SavedSide First,
    SavedSide Second,
    double[] Values,
    double DegreesOfFreedom,
    double Importance,
    double? Inclusion = null,
    float[]? Coverage = null,
    double? RandomSpread = null,
    double? Mean = null)
{
    public static SavedPair From(PairEffect pair) => new(
        SavedSide.From(pair.First),
        SavedSide.From(pair.Second),
        pair.Values,
        pair.DegreesOfFreedom,
        pair.Importance,
        pair.Inclusion,
        pair.Coverage,
        pair.RandomSpread,
        pair.Mean);

    public PairEffect Restore() =>
        new(First.Restore(), Second.Restore(), Values, DegreesOfFreedom, Importance, Inclusion, Coverage, RandomSpread, Mean);
}

/// <summary>A pair's <c>first</c> or <c>second</c>.</summary>
internal sealed record SavedSide(int Feature, bool HasMissing, double[] Shares, double[]? Knots = null, int[]? LevelNodes = null)
{
    public static SavedSide From(PairAxis side) => new(side.Feature, side.HasMissing, side.Shares, side.Knots, side.LevelNodes);

    public PairAxis Restore() => new(Feature, Knots, LevelNodes, HasMissing, Shares);
}

/// <summary>The content's <c>pairHint</c>.</summary>
internal sealed record SavedPairHint(int First, int Second, double Share)
{
    public static SavedPairHint From(PairHint hint) => new(hint.First, hint.Second, hint.Share);

    public PairHint Restore() => new(First, Second, Share);
}
