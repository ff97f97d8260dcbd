using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Selection;

/// <summary>Chooses a second tuning parameter, with a whole warm-started path at each value that it tries.</summary>
internal static class GridSearch
{
    // Each value costs a whole path, so the grid is coarse. It still reaches 243 times the start, either way.
    private const double Factor = 3;
    private const int MostSteps = 5;

    /// <summary>
    /// Walks up and then down from <paramref name="start"/> along a geometric grid for as long as the paths' least loss
    /// falls.
    /// </summary>
    /// <param name="option">The parameter's name in the log.</param>
    /// <param name="start">The middle of the grid, and the value if nothing chooses.</param>
    /// <param name="search">Fits the path at one value.</param>
    /// <param name="log">Is told of the choice.</param>
    public static SearchedPath Run(string option, double start, Func<double, SearchedPath> search, FitLog log)
    {
        double value = start;
        SearchedPath best = search(start);
        if (best.Curve.Length == 0)
            return best;

        // Where the parameter hardly matters, rounding would pick the way, so both ways are always tried.
        foreach (double factor in (double[])[Factor, 1 / Factor])
        {
            double tried = start * factor;
            for (int step = 0; step < MostSteps; step++)
            {
                SearchedPath next = search(tried);
                bool improves = next.Curve[next.Best] < best.Curve[best.Best];
                if (!improves)
                    break;
                value = tried;
                best = next;
                tried *= factor;
            }
        }

        log.Info(Invariant($"Chose {option} {value:G6}."));
        return best;
    }
}
