namespace Microsoft.ML.Gamsel.Bases;

/// <summary>
/// Finds features whose tails would take all of a spline's flexibility, and an axis on which they do not.
/// </summary>
internal static class HeavyTails
{
    // In median distances from the median. For a normal feature that is 6.7 standard deviations.
    private const double FarOut = 10;

    // Just under a half, so that rounding in the quick test cannot clear a feature that the exact one would not.
    private const double NearlyHalf = 0.49;

    /// <summary>The asinh axis, if some value lies more than ten typical distances from the median.</summary>
    public static Axis? AxisFor(SortedValues values, double median)
    {
        double farthest = Math.Max(median - values.Minimum, values.Maximum - median);

        // Most features are cleared by the weight near the median alone.
        double atMedian = (float)median == median ? values.WeightWithin(median, 0) : 0;
        if (values.WeightWithin(median, farthest / FarOut) - atMedian < NearlyHalf * (values.Weight - atMedian))
            return null;
        double typical = values.MedianDistanceFrom(median);
        return farthest > FarOut * typical ? new Axis(median, typical / 2, Compressed: true) : null;
    }
}
