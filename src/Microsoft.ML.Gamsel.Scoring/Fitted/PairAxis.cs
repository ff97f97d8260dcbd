namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>
/// One feature's side of a pair: the nodes at which the pair's values are held. A number lies between two knots, and a
/// level has one node.
/// </summary>
/// <param name="Feature">Its index.</param>
/// <param name="Knots">
/// A numeric feature's nodes, rising. Values beyond them count as the ends or, if the feature has a period, lie between the
/// last and the first.
/// </param>
/// <param name="LevelNodes">For each level of a categorical feature, its node. Rare levels may share one.</param>
/// <param name="HasMissing">Whether a last node is for missing values.</param>
/// <param name="Shares">Each node's share of the training weight.</param>
internal sealed record PairAxis(int Feature, double[]? Knots, int[]? LevelNodes, bool HasMissing, double[] Shares)
{
    internal int Count => Shares.Length;

    /// <summary>Where a number, or a level's value, lies.</summary>
    /// <returns>Null for what training did not see: a new level, or a first missing value.</returns>
    public Place? Locate(FeatureInfo feature, double x)
    {
        if (double.IsNaN(x))
            return HasMissing ? Place.At(Count - 1) : null;
        if (Knots is not null)
            return Place.Between(Knots, feature.Period, x);
        int level = Array.BinarySearch(feature.Levels!.Values, (float)x);
        return level >= 0 ? Place.At(LevelNodes![level]) : null;
    }
}

/// <summary>A point that is a share of the way from one node to the next.</summary>
internal readonly record struct Place(int Node, int Next, double Share)
{
    public int Nearest => Share <= 0.5 ? Node : Next;

    public static Place At(int node) => new(node, node, 0);

    public static Place Between(double[] knots, double? period, double x)
    {
        x = FeatureInfo.Wrap(x, period);
        int last = knots.Length - 1;
        int node = PiecewisePolynomial.Locate(knots, x).Piece - 1;
        if (node >= 0 && node < last)
            return new Place(node, node + 1, (x - knots[node]) / (knots[node + 1] - knots[node]));
        if (period is not double length)
            return At(Math.Max(node, 0));
        double pastLast = x - knots[last] + (node < 0 ? length : 0);
        return new Place(last, 0, pastLast / (knots[0] + length - knots[last]));
    }
}
