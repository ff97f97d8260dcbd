namespace Microsoft.ML.Gamsel.Bases;

/// <summary>Finds features whose tails would take all of a spline's flexibility, and an axis on which they do not.</summary>
internal static class HeavyTails
{
    private const double FarOut = 10;

    /// <summary>The asinh axis, if some value lies more than ten typical distances from the median.</summary>
    public static Axis? AxisFor(SortedValues values, double median)
    {
        double typical = values.MedianDistanceFrom(median);
        return Math.Max(median - values.Minimum, values.Maximum - median) > FarOut * typical ? new Axis(median, typical / 2, Compressed: true) : null;
    }
}
