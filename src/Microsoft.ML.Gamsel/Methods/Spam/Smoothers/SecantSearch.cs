namespace Microsoft.ML.Gamsel.Methods.Spam.Smoothers;

/// <summary>
/// A root finder for functions that are nearly straight and have a good start, where one that begins at the bounds
/// would waste most of its calls.
/// </summary>
internal static class SecantSearch
{
    // Callers search on logarithms, so this is a relative error.
    private const double Close = 1e-10;

    // Where the function is nearly flat, a secant would leap far past the root.
    private const double LongestStep = 4;

    // Enough for bisection alone to get close.
    private const int MostIterations = 60;

    /// <summary>
    /// The root of a falling function, or the bound nearest to it. The function's last call is at the result.
    /// </summary>
    /// <param name="function">On a scale where 1e-10 is as good as 0.</param>
    /// <param name="start">The first guess.</param>
    /// <param name="low">The lower bound.</param>
    /// <param name="high">The upper bound.</param>
    /// <param name="slope">A guess of the slope.</param>
    public static double Falling(Func<double, double> function, double start, double low, double high, double slope)
    {
        double x = Math.Clamp(start, low, high);
        double value = function(x);
        double below = double.NegativeInfinity;
        double above = double.PositiveInfinity;
        for (int iteration = 0; iteration < MostIterations && Math.Abs(value) > Close; iteration++)
        {
            if (value > 0)
                below = x;
            else
                above = x;

            double step = slope < 0
                ? Math.Clamp(-value / slope, -LongestStep, LongestStep)
                : Math.CopySign(LongestStep, value);
            double next = Math.Clamp(x + step, low, high);
            if (Math.Abs(next - x) <= Close || above - below <= Close)
                break;
            if (next <= below || next >= above)
                next = (below + above) / 2;
            double atNext = function(next);
            slope = (atNext - value) / (next - x);
            x = next;
            value = atNext;
        }

        return x;
    }
}
