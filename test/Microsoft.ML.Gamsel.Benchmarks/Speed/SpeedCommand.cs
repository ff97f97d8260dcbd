using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Speed;

/// <summary>Times the library and its peers in one run, since only ratios carry over between machines.</summary>
internal static class SpeedCommand
{
    // bam needs more rows than coefficients, and Gam takes many minutes on wide and tall.
    private static readonly Case[] Cases =
    [
        new(Workload.Small.Name, Workload.Small.ToTable, [.. TimedPeers.PathFitters, TimedPeers.Gam]),
        new(Workload.Medium.Name, Workload.Medium.ToTable, [.. TimedPeers.PathFitters, TimedPeers.Gam]),
        new(Workload.Wide.Name, Workload.Wide.ToTable, TimedPeers.PathFitters),
        new(Workload.Logistic.Name, Workload.Logistic.ToTable, TimedPeers.All, TwoThreads: true),
        new(Workload.Tall.Name, Workload.Tall.ToTable, [.. TimedPeers.PathFitters, TimedPeers.Bam], TwoThreads: true),
        new("spambase", () => new CsvFile(CsvFile.Bundled("spambase")).ToTable(), [TimedPeers.Gam]),
    ];

    public static string Usage => $"""
        speed [workload...]       Training time beside the peers that are installed.
            Workloads: {string.Join(", ", Cases.Select(workload => workload.Name))}
            --peers A,B           Of {string.Join(", ", TimedPeers.All)}, or none. Default: all.
            --set NAME=VALUE      Changes one of GamselOptions. Repeatable.
        """;

    public static void Run(string[] words)
    {
        var arguments = new Arguments(words, "--peers", "--set");
        IReadOnlyList<Case> cases = arguments.Choose(Cases, workload => workload.Name);
        IReadOnlyList<string> peers = arguments.Choose("--peers", TimedPeers.All, peer => peer) ?? TimedPeers.All;
        var overrides = new OptionOverrides(arguments.Values("--set"));
        var results = new SpeedResults();

        Markdown.Heading("Training time");
        Markdown.Paragraph(Machine.Description);
        Markdown.Paragraph(
            "One thread unless stated. The library's time is the whole Fit from an IDataView in memory; adelie.solver is given its bases. "
            + "The gap is the path's largest violation of the optimality conditions, relative to the null model.");
        Markdown.Header("Workload", "Rows, features", "Fit", "Seconds", "Optimality gap");
        foreach (Case workload in cases)
            Measure(workload, peers, overrides, results);
        results.PrintSummary();
    }

    private static void Measure(Case workload, IReadOnlyList<string> peers, OptionOverrides overrides, SpeedResults results)
    {
        Table table = workload.Create();
        IDataView data = table.ToDataView();

        void Record(string fit, Measurement time)
        {
            results.Add(workload.Name, fit, time);
            Markdown.Row(
                workload.Name, $"{table.Rows.Length}, {table.FeatureCount}", fit, Markdown.Significant(time.Seconds), Markdown.Scientific(time.Gap));
        }

        AdditiveModelParameters Time(string name, AdditiveTrainerOptions options)
        {
            (double seconds, ITransformer fitted) = Timing.Best(() => Training.Fit(data, options));
            AdditiveModelParameters model = fitted.GetAdditiveModel();
            Record(name, new Measurement(seconds, model.OptimalityGap()));
            return model;
        }

        foreach (FitKind kind in FitKind.Both)
        {
            AdditiveModelParameters model = Time(kind.Name, kind.Options(overrides));
            if (workload.TwoThreads)
            {
                AdditiveModelParameters threaded = Time(SpeedResults.TwoThreads(kind), kind.Options(overrides, threads: 2));
                results.AddThreadCheck($"{workload.Name}, {kind.Name}", AreIdentical(model, threaded, table));
            }
        }

        if (workload.Peers.Contains(TimedPeers.Sam))
            Time(SpeedResults.SpamPath, FitKind.SpamPath(SmootherKind.Series));
        if (workload.Peers.Contains(TimedPeers.Bam))
            Time(SpeedResults.DoublePenalty, new SpamOptions { Penalty = SpamPenalty.DoublePenalty, BasisSize = 10, NumberOfThreads = 1 });

        foreach (string peer in peers.Intersect(workload.Peers))
        {
            if (TimedPeers.Time(peer, table) is { } time)
                Record(peer, time);
            else
                results.AddNotInstalled(peer);
        }
    }

    private static bool AreIdentical(AdditiveModelParameters first, AdditiveModelParameters second, Table table) =>
        first.Path.SelectedIndex == second.Path.SelectedIndex
        && first.Path.Lambdas.SequenceEqual(second.Path.Lambdas)
        && first.Path.OptimalityGaps.SequenceEqual(second.Path.OptimalityGaps)
        && first.Scores(table).SequenceEqual(second.Scores(table));

    private sealed record Case(string Name, Func<Table> Create, IReadOnlyList<string> Peers, bool TwoThreads = false);
}
