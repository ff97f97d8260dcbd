namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>What a posterior says of one feature. It is the same at every step, and changes no score.</summary>
/// <param name="Inclusion">The probability that the feature has an effect.</param>
/// <param name="Curve">The probability that the effect is a curve.</param>
/// <param name="Mean">The posterior mean shape; null for zero.</param>
/// <param name="Nodes">Rising values of a numeric feature, in its own units.</param>
/// <param name="Spreads">
/// The posterior standard deviation at each node or, without nodes, of each level; null for zero.
/// </param>
/// <param name="MissingSpread">The posterior standard deviation of a missing value's effect.</param>
/// <param name="SpecialSpreads">That of each special value's effect; null for zero.</param>
internal sealed record FeatureEvidence(
    double Inclusion,
    double Curve,
    TermEffect? Mean = null,
    double[]? Nodes = null,
    double[]? Spreads = null,
    double MissingSpread = 0,
    double[]? SpecialSpreads = null)
{
    /// <summary>The posterior's root mean square distance from an effect, at a number or a level's value.</summary>
    public double DistanceFrom(double effect, FeatureInfo feature, double x)
    {
        double spread = SpreadAt(feature, x);
        double shift = (Mean?.Evaluate(feature, x) ?? 0) - effect;
        return Math.Sqrt(spread * spread + shift * shift);
    }

    private double SpreadAt(FeatureInfo feature, double x)
    {
        if (double.IsNaN(x))
            return MissingSpread;
        if (feature.SpecialPlace(x) is >= 0 and int place)
            return SpecialSpreads?[place] ?? 0;
        if (Spreads is null || Spreads.Length == 0)
            return 0;
        if (Nodes is not null)
            return Interpolate(Nodes, Spreads, feature.Limit(x), feature.Clamps || feature.Period is not null);

        int level = Array.BinarySearch(feature.Levels!.Values, (float)x);
        return level >= 0 ? Spreads[level] : Spreads.Max();
    }

    private static double Interpolate(double[] nodes, double[] spreads, double x, bool clamps)
    {
        int last = nodes.Length - 1;
        if (last == 0)
            return spreads[0];
        if (x <= nodes[0])
            return Beyond(outer: 0, inner: 1);
        if (x >= nodes[last])
            return Beyond(outer: last, inner: last - 1);

        int found = Array.BinarySearch(nodes, x);
        return found >= 0 ? spreads[found] : OnLine(~found - 1, ~found);

        // Leaving the data never makes an effect more certain.
        double Beyond(int outer, int inner) =>
            clamps || nodes[outer] == nodes[inner] ? spreads[outer] : Math.Max(OnLine(outer, inner), spreads[outer]);

        double OnLine(int from, int to) =>
            spreads[from] + (spreads[to] - spreads[from]) * ((x - nodes[from]) / (nodes[to] - nodes[from]));
    }
}
