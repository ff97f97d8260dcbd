using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Scale;

/// <summary>What every check gets from the command line.</summary>
internal sealed class ScaleContext(Arguments arguments)
{
    private const int FewestRows = 200;

    private readonly int _shrink = arguments.Count("--shrink") ?? 1;

    public static string[] Options => ["--shrink", "--limit", "--set"];

    /// <summary>The same options, to hand to a child process.</summary>
    public IEnumerable<string> Words => Options.SelectMany(option => arguments.Values(option).SelectMany(value => new[] { option, value }));

    public TimeSpan Limit { get; } = TimeSpan.FromSeconds(arguments.Count("--limit") ?? 600);

    public OptionOverrides Overrides { get; } = new(arguments.Values("--set"));

    public int Shrink(int rows) => Math.Max(FewestRows, rows / _shrink);

    public Workload Shrink(Workload workload) => workload with { Rows = Shrink(workload.Rows) };
}
