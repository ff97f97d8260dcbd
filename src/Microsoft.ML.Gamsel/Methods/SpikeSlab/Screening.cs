using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods.SpikeSlab;

/// <summary>
/// Picks the columns to sample. A sweep costs the square of their number, so a wide table's are those that show most at
/// the current fit. The prior still counts all.
/// </summary>
internal static class Screening
{
    // So many columns are sampled whatever they show. Beyond, a part needs this many standard deviations, which about
    // one in a thousand useless ones has.
    private const int ColumnBudget = 400;
    private const double Promising = 7;

    /// <summary>Whether all columns are sampled, whatever they show.</summary>
    public static bool TakesAll(Design design) => design.ColumnCount < ColumnBudget;

    /// <summary>Grows the point's working set.</summary>
    /// <param name="design">The columns.</param>
    /// <param name="penalties">Say which columns are allowed.</param>
    /// <param name="point">With a complete gradient.</param>
    /// <param name="curvature">The mean working weight.</param>
    /// <param name="noise">The noise.</param>
    /// <returns>Whether any allowed column is still left out.</returns>
    public static bool Admit(Design design, GroupPenalty[] penalties, Iterate point, double curvature, Noise noise)
    {
        var parts = new List<(double Score, int Group, int Width)>();
        for (int group = 0; group < penalties.Length; group++)
        {
            GroupPenalty penalty = penalties[group];
            int width = penalty.ColumnsAllowed(design.SizeOf(group));
            int lines = design.Groups[group].HasLine ? 1 : 0;
            if (width <= point.Set.Width(group))
                continue;
            if (lines > 0)
                parts.Add((penalty.LineWeight == 0 ? double.MaxValue : Score(group, 0, 1), group, 1));
            if (width > lines)
                parts.Add((penalty.GroupWeight == 0 ? double.MaxValue : Score(group, lines, width), group, width));
        }

        bool leavesOut = false;
        foreach ((double score, int group, int width) in parts.OrderByDescending(part => part.Score))
        {
            int added = width - point.Set.Width(group);
            if (score >= Promising || point.Set.Columns.Count + added <= ColumnBudget)
                point.Set.Admit(group, width);
            else
                leavesOut |= added > 0;
        }

        return leavesOut;

        // Fan's adaptive Neyman statistic: the largest standardized chi-square of the smoothest few columns.
        double Score(int group, int first, int end)
        {
            ReadOnlySpan<double> gradient = point.GradientOf(group);
            ReadOnlySpan<double> beta = design.Slice(point.Beta, group);
            bool isOrdered = design.Groups[group].HasLine;
            double excess = 0;
            double best = double.NegativeInfinity;
            for (int k = first; k < end; k++)
            {
                double estimate = gradient[k] + curvature * beta[k];
                excess += estimate * estimate / (curvature * noise.Variance) - 1;
                if (isOrdered || k == end - 1)
                    best = Math.Max(best, excess / Math.Sqrt(2 * (k - first + 1)));
            }

            return best;
        }
    }
}
