using Microsoft.ML.Gamsel.Benchmarks.Common;
using Microsoft.ML.Gamsel.Benchmarks.Peers;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>Simulated additive models, against mgcv given the true terms.</summary>
internal static class SimulationSections
{
    public static readonly Simulation[] Settings = [new(1000, 3, 4, 20), new(1000, 10, 12, 16), new(100, 3, 4, 20), new(100, 10, 12, 16)];

    public static void Independent(QualityContext context) => Compare(context, "Independent features", Settings, context.Chosen);

    public static void Correlated(QualityContext context) =>
        Compare(context, "Correlated features", Settings.Select(setting => setting with { Correlation = 0.7 }), context.Chosen);

    public static void Concurvity(QualityContext context) => Compare(
        context,
        "Concurvity",
        from setting in new Simulation[] { new(100, 3, 4, 10), new(100, 1, 4, 20) }
        from scenario in new[] { 1, 2, 3 }
        from concurvity in new[] { 0.2, 0.6, 1.0 }
        select setting with { Scenario = scenario, Concurvity = concurvity },
        context.Chosen);

    public static void Compare(QualityContext context, string title, IEnumerable<Simulation> settings, IReadOnlyList<Method> methods)
    {
        int runs = context.Runs(50);
        Markdown.Heading(title);
        Markdown.Paragraph($"Means of {runs} runs. Each RMSE is on 5,000 test rows, over that of mgcv (REML) given the true terms.");
        Markdown.Header(
            [Simulation.Heading, "Method", "RMSE ratio, labels", "RMSE ratio, true predictor", .. StatusTally.Headings]);
        Contender[] contenders = context.Contenders(methods);
        foreach (Simulation setting in settings)
        {
            (Split Split, float[] Predictor)[] draws = [.. Enumerable.Range(0, runs).Select(setting.Draw)];
            Split[] splits = [.. draws.Select(draw => draw.Split)];
            double[]?[] oracle = context.Cache.Scores(Peer.Oracle(setting.Truth), splits);
            foreach (Contender contender in contenders)
            {
                Outcome?[] outcomes = contender.Run(splits);

                double? Ratio(int run, float[] targets) => outcomes[run] is { } own && oracle[run] is { } peer
                    ? Losses.Rmse(targets, own.Scores) / Losses.Rmse(targets, peer)
                    : null;

                Markdown.Row(
                [
                    setting.Name,
                    contender.Name,
                    Markdown.Fixed(draws.Select((draw, run) => Ratio(run, draw.Split.Test.Labels)).Average()),
                    Markdown.Fixed(draws.Select((draw, run) => Ratio(run, draw.Predictor)).Average()),
                    .. new StatusTally(setting.Truth, outcomes).Cells,
                ]);
            }
        }
    }
}
