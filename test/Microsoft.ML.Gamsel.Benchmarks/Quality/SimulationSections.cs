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
            "n, signal-to-noise, active of all", "Method", "RMSE ratio, labels", "RMSE ratio, true predictor",
            "Right status", "Of zero terms", "Of linear", "Of nonlinear");
        foreach (Simulation setting in settings)
        {
            TermStatus[] truth = setting.Truth;
            (Split Split, float[] Predictor)[] draws = [.. Enumerable.Range(0, runs).Select(setting.Draw)];
            double[]?[] oracle = context.Cache.Scores(Peer.Oracle(truth), [.. draws.Select(draw => draw.Split)]);
            foreach (Method method in methods)
            {
                AdditiveModelParameters[] models = [.. draws.Select(draw => method.Fit(draw.Split.Train))];
                double[][] scores = [.. models.Zip(draws, (model, draw) => model.Scores(draw.Split.Test))];
                var tally = new StatusTally(truth, models);

                string Ratio(Func<int, float[]> targets) => Markdown.Fixed(oracle
                    .Select((peer, run) => peer is null ? (double?)null : Losses.Rmse(targets(run), scores[run]) / Losses.Rmse(targets(run), peer))
                    .Average());

                Markdown.Row(
                    setting.Name,
                    method.Name,
                    Ratio(run => draws[run].Split.Test.Labels),
                    Ratio(run => draws[run].Predictor),
                    Markdown.Percent(tally.Share((actual, found) => actual == found)),
                    Markdown.Percent(tally.Recall(status => status == TermStatus.Zero)),
                    Markdown.Percent(tally.Recall(status => status == TermStatus.Linear)),
                    Markdown.Percent(tally.Recall(status => status == TermStatus.Nonlinear)));
            }
        }
    }
}
