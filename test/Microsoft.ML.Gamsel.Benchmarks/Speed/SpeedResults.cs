using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Speed;

/// <summary>Collects a run's times, and prints their ratios beside the project's goals.</summary>
internal sealed class SpeedResults
{
    public const string DoublePenalty = "double penalty";
    public const string SpamPath = "SpAM series path";

    private const double TimesLightGbm = 2;

    private static readonly Goal[] Goals =
    [
        new(FitKind.Path.Name, TimedPeers.AdelieSolver, new()
        {
            ["small"] = 2,
            ["medium"] = 2,
            ["wide"] = 2,
            ["logistic"] = 15,
            ["tall"] = 8,
        }),
        new(FitKind.Path.Name, TimedPeers.RGamsel, new() { ["tall"] = 20 }),
        new(SpamPath, TimedPeers.Sam, new() { ["medium"] = 6, ["wide"] = 10, ["logistic"] = 10, ["tall"] = 10 }),
        new(FitKind.Default.Name, FitKind.Path.Name, new() { ["tall"] = 0.5 }),
        new(
            FitKind.Default.Name,
            TimedPeers.RGamselCv,
            new() { ["small"] = 2, ["medium"] = 2, ["wide"] = 5, ["logistic"] = 5, ["tall"] = 50 }),
        new(FitKind.Default.Name, TimedPeers.Gam, new() { ["small"] = 10, ["medium"] = 10, ["logistic"] = 10, ["spambase"] = 5 }),
        new(
            FitKind.Default.Name,
            TimedPeers.LightGbm,
            RealTables.Binary.Append(RealTables.Multiclass).ToDictionary(name => name, _ => 1.0)),
        new(FitKind.Default.Name, TimedPeers.Ebm, []),
        new(DoublePenalty, TimedPeers.Bam, new() { ["tall"] = 5 }),
        new(TwoThreads(FitKind.Path), FitKind.Path.Name, new() { ["tall"] = 1.7 }),
        new(TwoThreads(FitKind.Default), FitKind.Default.Name, new() { ["logistic"] = 1.7, ["tall"] = 1.7, ["adult"] = 1.7 }),
    ];

    private readonly OrderedDictionary<(string Workload, string Fit), Measurement> _times = [];
    private readonly List<(string Fit, bool Identical)> _threadChecks = [];
    private readonly SortedSet<string> _notInstalled = [];

    public static string TwoThreads(FitKind kind) => $"{kind.Name}, 2 threads";

    public void Add(string workload, string fit, Measurement time) => _times.Add((workload, fit), time);

    public void AddThreadCheck(string fit, bool identical) => _threadChecks.Add((fit, identical));

    public void AddNotInstalled(string peer) => _notInstalled.Add(peer);

    public void PrintSummary()
    {
        Markdown.Heading("Ratios");
        Markdown.Header("Fit", "Against", "Workload", "Times as fast", "Goal", "Met", "Gap", "The other's gap");
        foreach (Goal goal in Goals)
        {
            foreach (((string workload, string fit), Measurement ours) in _times)
            {
                if (fit != goal.Fit || !_times.TryGetValue((workload, goal.Against), out Measurement? other))
                    continue;
                double ratio = other.Seconds / ours.Seconds;
                double? least = goal.Least.TryGetValue(workload, out double value) ? value : null;
                Markdown.Row(
                    fit, goal.Against, workload, Markdown.Significant(ratio), Markdown.Significant(least, 2),
                    least is null ? "-" : ratio >= least ? "yes" : "**no**", Markdown.Scientific(ours.Gap), Markdown.Scientific(other.Gap));
            }
        }

        PrintMeanAgainstLightGbm();
        if (_threadChecks.Count > 0)
        {
            Markdown.Header("Fit", "Identical on one and two threads");
            foreach ((string fit, bool identical) in _threadChecks)
                Markdown.Row(fit, identical ? "yes" : "**no**");
        }

        if (_notInstalled.Count > 0)
            Markdown.Paragraph($"Skipped, as not installed: {string.Join(", ", _notInstalled)}.");
    }

    private void PrintMeanAgainstLightGbm()
    {
        if (!RealTables.Binary.All(name => _times.ContainsKey((name, TimedPeers.LightGbm))))
            return;
        double mean = Math.Exp(RealTables.Binary.Average(name =>
            Math.Log(_times[(name, TimedPeers.LightGbm)].Seconds / _times[(name, FitKind.Default.Name)].Seconds)));
        Markdown.Paragraph(
            $"Over {string.Join(", ", RealTables.Binary)}, the default classifier is {Markdown.Significant(mean)} times as fast as "
            + $"LightGBM in geometric mean. The goal is {TimesLightGbm}.");
    }

    /// <summary>The least speed of one fit over another's, by workload.</summary>
    private sealed record Goal(string Fit, string Against, Dictionary<string, double> Least);
}
