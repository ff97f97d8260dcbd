using System.Diagnostics;

namespace Microsoft.ML.Gamsel.Benchmarks.Common;

internal static class Timing
{
    private const double PhaseSeconds = 1.5;

    public static (double Seconds, T Result) Once<T>(Func<T> work)
    {
        long start = Stopwatch.GetTimestamp();
        T result = work();
        return (Stopwatch.GetElapsedTime(start).TotalSeconds, result);
    }

    /// <summary>Repeats the work until the tiered compiler has had the calls and the time to optimize it.</summary>
    public static void WarmUp<T>(Func<T> work)
    {
        var watch = Stopwatch.StartNew();
        do
        {
            work();
        }
        while (watch.Elapsed.TotalSeconds < PhaseSeconds);
    }

    /// <summary>The least time after a warm-up: of three runs or more when they are short, and of one when they are very long.</summary>
    public static (double Seconds, T Result) Best<T>(Func<T> work, Func<T>? warmUp = null)
    {
        WarmUp(warmUp ?? work);
        GC.Collect();
        (double best, T result) = Once(work);
        double total = best;
        for (int runs = 1; total < (runs < 3 ? 4 * PhaseSeconds : PhaseSeconds); runs++)
        {
            double seconds = Once(work).Seconds;
            best = Math.Min(best, seconds);
            total += seconds;
        }

        return (best, result);
    }
}
