using System.Diagnostics;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Scale;

/// <summary>A large or awkward data set, fitted in a process of its own so that the peak working set is that fit's.</summary>
/// <param name="Name">The name on the command line.</param>
/// <param name="Title">The heading of its table.</param>
/// <param name="Rows">The number of rows before <c>--shrink</c>.</param>
/// <param name="Create">Makes the data from a number of rows and an action to call at the start of each pass.</param>
internal sealed record IsolatedFit(string Name, string Title, int Rows, Func<int, Action, IDataView> Create)
{
    public static IReadOnlyList<IsolatedFit> All { get; } =
    [
        new("ten-million", "50 features, generated lazily", 10_000_000, Lazy(Workload.Tall)),
        new("ten-million-logistic", "50 features and a binary label, generated lazily", 10_000_000, Lazy(Workload.Logistic))
        {
            // A single streamed path takes some passes for each step.
            Kinds = [FitKind.Default],
        },
        new("million-logistic", "50 features and a binary label, generated lazily", 1_000_000, Lazy(Workload.Logistic)),
        new("tall-and-wide", "1,000 features, generated lazily", 50_000, Lazy(Workload.Tall with { Features = 1_000 })),
        new("one-hot", "a one-hot block of 10,000 levels and 5 numeric features", 100_000, OneHotData.Block),
        new("indicators", "10,000 separate sparse indicators and 5 numeric features", 100_000, OneHotData.Indicators),
        new("correlated", "100 features, neighbours correlated at 0.99", 5_000, Correlated(Workload.Tall)),
        new("correlated-logistic", "100 features, neighbours correlated at 0.99, and a binary label", 5_000, Correlated(Workload.Logistic)),
    ];

    private IReadOnlyList<FitKind> Kinds { get; init; } = FitKind.Both;

    public void Run(ScaleContext context)
    {
        Markdown.Heading($"{Markdown.Fixed(context.Shrink(Rows), 0)} rows: {Title}");
        Markdown.Header(
            "Fit",
            "Seconds, with compilation",
            "Peak working set, MB",
            "Passes",
            "Seconds of a bare pass",
            "Terms",
            "Optimality gap");
        foreach (FitKind kind in Kinds)
            ChildCommand.Start(Name, kind.Name, context);
    }

    public void Measure(FitKind kind, ScaleContext context)
    {
        int passes = 0;
        IDataView data = Create(context.Shrink(Rows), () => Interlocked.Increment(ref passes));
        double bareSeconds = Timing.Once(() => Read(data)).Seconds;
        passes = 0;

        using var limit = new CancellationTokenSource(context.Limit);
        string seconds;
        AdditiveModelParameters? model = null;
        try
        {
            (double elapsed, ITransformer fitted) = Timing.Once(() =>
                Training.Fit(data, kind.Options(context.Overrides), cancellation: limit.Token));
            seconds = Markdown.Significant(elapsed);
            model = fitted.GetAdditiveModel();
        }
        catch (OperationCanceledException)
        {
            seconds = $"**over {context.Limit.TotalSeconds}**";
        }

        using var process = Process.GetCurrentProcess();
        Markdown.Row(
            kind.Name,
            seconds,
            Markdown.Fixed(process.PeakWorkingSet64 / 1e6, 0),
            Markdown.Fixed(passes > 0 ? passes : null, 0),
            Markdown.Significant(bareSeconds, 2),
            Markdown.Fixed(model?.Terms.Count(term => term.Status != TermStatus.Zero), 0),
            Markdown.Scientific(model?.OptimalityGap()));
    }

    private static Func<int, Action, IDataView> Lazy(Workload workload) =>
        (rows, passStarted) => (workload with { Rows = rows }).ToLazyView(passStarted);

    private static Func<int, Action, IDataView> Correlated(Workload workload) =>
        (rows, _) => (workload with { Rows = rows, Features = 100, Correlation = 0.99 }).ToTable().ToDataView();

    /// <summary>Reads every feature vector and does nothing with it, which is the least that a pass can cost.</summary>
    private static long Read(IDataView data)
    {
        DataViewSchema.Column column = data.Schema["Features"];
        using DataViewRowCursor cursor = data.GetRowCursor([column]);
        ValueGetter<VBuffer<float>> getter = cursor.GetGetter<VBuffer<float>>(column);
        VBuffer<float> features = default;
        long rows = 0;
        for (; cursor.MoveNext(); rows++)
            getter(ref features);
        return rows;
    }
}
