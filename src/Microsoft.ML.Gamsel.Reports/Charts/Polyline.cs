namespace Microsoft.ML.Gamsel.Reports.Charts;

/// <summary>Keeps pages small, by leaving out the points of a line that no eye would miss.</summary>
internal static class Polyline
{
    // In pixels.
    private const double Tolerance = 0.1;

    /// <summary>The ends and corners of a line through some pixels, by the method of Douglas and Peucker.</summary>
    public static IEnumerable<int> Corners((double X, double Y)[] pixels)
    {
        return pixels.Length < 3 ? Enumerable.Range(0, pixels.Length) : [0, .. Between(0, pixels.Length - 1), pixels.Length - 1];

        int[] Between(int first, int last)
        {
            if (last - first < 2)
                return [];
            int farthest = Enumerable.Range(first + 1, last - first - 1).MaxBy(Off);
            return Off(farthest) > Tolerance ? [.. Between(first, farthest), farthest, .. Between(farthest, last)] : [];

            double Off(int k) => Distance(pixels[k], pixels[first], pixels[last]);
        }
    }

    // From the segment, not from its line, on which the tip of an upright spike lies.
    private static double Distance((double X, double Y) point, (double X, double Y) from, (double X, double Y) to)
    {
        (double x, double y) = (point.X - from.X, point.Y - from.Y);
        (double run, double rise) = (to.X - from.X, to.Y - from.Y);
        double squared = run * run + rise * rise;
        double along = squared > 0 ? Math.Clamp((x * run + y * rise) / squared, 0, 1) : 0;
        return double.Hypot(x - along * run, y - along * rise);
    }
}
