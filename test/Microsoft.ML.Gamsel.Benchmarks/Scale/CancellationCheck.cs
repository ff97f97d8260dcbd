using System.Diagnostics;
using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Scale;

/// <summary>How long the default Fit goes on after its token is cancelled, at moments spread over its whole duration.</summary>
internal static class CancellationCheck
{
    private const int Attempts = 10;

    public static void Run(ScaleContext context)
    {
        Markdown.Heading("Cancellation");
        Markdown.Header("Workload", "Seconds uncancelled", "Fits cancelled", "Mean delay, ms", "Longest delay, ms");
        foreach (Workload workload in new[] { Workload.Wide, Workload.Logistic, Workload.Tall }.Select(context.Shrink))
        {
            IDataView data = workload.ToTable().ToDataView();
            GamselOptions options = FitKind.Default.Options(context.Overrides);
            double seconds = Timing.Best(() => Training.Fit(data, options)).Seconds;
            double?[] delays =
            [
                .. Enumerable.Range(0, Attempts)
                .Select(k => Delay(data, options, TimeSpan.FromSeconds(seconds * (k + 0.5) / Attempts))),
            ];
            Markdown.Row(
                workload.Name, Markdown.Significant(seconds), $"{delays.Count(delay => delay is not null)} of {Attempts}",
                Markdown.Fixed(delays.Average(), 1), Markdown.Fixed(delays.Max(), 1));
        }
    }

    /// <summary>Milliseconds from the request until Fit threw or returned, or null when it had already returned.</summary>
    private static double? Delay(IDataView data, GamselOptions options, TimeSpan after)
    {
        using var source = new CancellationTokenSource();
        long requested = 0;

        // A timer would fire on the thread pool, which the fit may be occupying.
        var canceller = new Thread(() =>
        {
            Thread.Sleep(after);
            requested = Stopwatch.GetTimestamp();
            source.Cancel();
        });
        canceller.Start();
        try
        {
            Training.Fit(data, options, cancellation: source.Token);
        }
        catch (OperationCanceledException)
        {
        }

        long ended = Stopwatch.GetTimestamp();
        canceller.Join();
        return ended > requested ? Stopwatch.GetElapsedTime(requested, ended).TotalMilliseconds : null;
    }
}
