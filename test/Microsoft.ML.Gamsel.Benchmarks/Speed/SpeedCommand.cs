using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Speed;

/// <summary>Times the library and its peers in one run, since only ratios carry over between machines.</summary>
internal static class SpeedCommand
{
    // bam needs more rows than coefficients, and Gam takes many minutes on wide and tall.
    private static readonly Case[] Cases =
    [
        new(Workload.Small.Name, _ => Workload.Small.ToTable(), [.. TimedPeers.PathFitters, TimedPeers.Gam]),
        new(Workload.Medium.Name, _ => Workload.Medium.ToTable(), [.. TimedPeers.PathFitters, TimedPeers.Gam]),
        new(Workload.Wide.Name, _ => Workload.Wide.ToTable(), TimedPeers.PathFitters),
        new(
            Workload.Logistic.Name,
            _ => Workload.Logistic.ToTable(),
            [.. TimedPeers.PathFitters, TimedPeers.Bam, TimedPeers.Gam],
            TwoThreads: true),
        new(Workload.Tall.Name, _ => Workload.Tall.ToTable(), [.. TimedPeers.PathFitters, TimedPeers.Bam], TwoThreads: true),
        new("spambase", _ => new CsvFile(CsvFile.Bundled("spambase")).ToTable(), [TimedPeers.Gam]),
        .. RealTables.All.Select(name => new Case(
            name,
            folder => RealTables.Read(folder, name),
            name == RealTables.Multiclass ? [TimedPeers.LightGbm] : [TimedPeers.LightGbm, TimedPeers.Ebm],
            TwoThreads: name == "adult")
        {
            Kinds = [FitKind.Default],
        }),
    ];

    private static readonly string[] Names = [.. Cases.Select(workload => workload.Name), FamilyTimes.Name];

    public static string Usage => $"""
        speed [workload...]       Training time beside the peers that are installed.
            Workloads: {string.Join(", ", Names)}
            --data DIR            Holds the real tables: {string.Join(", ", RealTables.All)}.
            --peers A,B           Of {string.Join(", ", TimedPeers.All)}, or none. Default: all.
                                  EBM needs a python3 on the PATH that can import interpret.
            --set NAME=VALUE      Changes one of GamselOptions. Repeatable.
        """;

    public static void Run(string[] words)
    {
        var arguments = new Arguments(words, "--data", "--peers", "--set");
        IReadOnlyList<string> names = arguments.Choose(Names, name => name);
        IReadOnlyList<string> peers = arguments.Choose("--peers", TimedPeers.All, peer => peer) ?? TimedPeers.All;
        var overrides = new OptionOverrides(arguments.Values("--set"));
        var results = new SpeedResults();

        Markdown.Heading("Training time");
        Markdown.Paragraph(Machine.Description);
        Markdown.Paragraph(
            "One thread unless stated. The library's time is the whole Fit from an IDataView in memory; adelie.solver is given its bases. "
            + "The gap is the path's largest violation of the optimality conditions, relative to the null model.");
        Markdown.Header("Workload", "Rows, features", "Fit", "Seconds", "Optimality gap");
        List<string> missing = [];
        foreach (Case workload in Cases.Where(workload => names.Contains(workload.Name)))
        {
            if (workload.Create(arguments.Folder("--data")) is { } table)
                Measure(workload, table, peers, overrides, results);
            else
                missing.Add(workload.Name);
        }

        if (missing.Count > 0)
            Markdown.Paragraph($"Skipped, as --data names no folder that holds them: {string.Join(", ", missing)}.");
        results.PrintSummary();
        if (names.Contains(FamilyTimes.Name))
            FamilyTimes.Run(overrides);
    }

    private static void Measure(
        Case workload, Table table, IReadOnlyList<string> peers, OptionOverrides overrides, SpeedResults results)
    {
        IDataView data = table.ToDataView();

        void Record(string fit, Measurement time)
        {
            results.Add(workload.Name, fit, time);
            Markdown.Row(
                workload.Name,
                $"{table.Rows.Length}, {table.FeatureCount}",
                fit,
                Markdown.Significant(time.Seconds),
                Markdown.Scientific(time.Gap));
        }

        IReadOnlyList<AdditiveModelParameters> Time(string name, AdditiveTrainerOptions options)
        {
            (double seconds, ITransformer fitted) = Timing.Best(() => Training.Fit(data, options));
            IReadOnlyList<AdditiveModelParameters> models =
                table.IsMulticlass ? fitted.GetMulticlassAdditiveModel().Classes : [fitted.GetAdditiveModel()];
            Record(name, new Measurement(seconds, models.Max(model => model.OptimalityGap())));
            return models;
        }

        foreach (FitKind kind in workload.Kinds)
        {
            AdditiveModelParameters model = Time(kind.Name, kind.Options(overrides))[0];
            if (workload.TwoThreads)
            {
                AdditiveModelParameters threaded = Time(SpeedResults.TwoThreads(kind), kind.Options(overrides, threads: 2))[0];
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

    private sealed record Case(string Name, Func<string?, Table?> Create, IReadOnlyList<string> Peers, bool TwoThreads = false)
    {
        public IReadOnlyList<FitKind> Kinds { get; init; } = FitKind.Both;
    }
}
