namespace Microsoft.ML.Gamsel.Pipeline.Uncertainty;

/// <summary>The band of an effect at one point, from its refits.</summary>
internal static class RefitBand
{
    // Rounding must not carry a rank that is a whole number, such as 0.95 times 20, up to the next.
    private const double RankRounding = 1e-9;

    /// <summary>The effect, plus and minus the distance from it that a share of the refits stay within.</summary>
    /// <param name="effect">In the fit to all rows.</param>
    /// <param name="refitted">In the refits that kept the term. In the others it was 0.</param>
    /// <param name="refits">The number of all refits.</param>
    /// <param name="level">The share.</param>
    public static (double Lower, double Upper) Around(double effect, IEnumerable<double> refitted, int refits, double level)
    {
        Check.Between(level, 0, 1, nameof(level));
        double[] distances = [.. refitted
            .Concat(Enumerable.Repeat(0.0, refits))
            .Take(refits)
            .Select(value => Math.Abs(effect - value))
            .Order()];

        // One more refit would fall within the k-th least distance of n with probability k / (n + 1).
        int rank = (int)Math.Ceiling(level * (refits + 1) - RankRounding);
        double radius = distances[Math.Clamp(rank, 1, refits) - 1];
        return (effect - radius, effect + radius);
    }
}
