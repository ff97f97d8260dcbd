using Microsoft.ML.Gamsel.Benchmarks.Common;
using Microsoft.ML.Gamsel.Benchmarks.Peers;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>Time and error against R's sampler for the same kind of model.</summary>
internal static class SpikeSlabSection
{
    private const int Rows = 1000;

    public static void Run(QualityContext context)
    {
        int runs = context.Runs(3);
        Markdown.Heading("Beside spikeSlabGAM");
        Markdown.Paragraph(
            $"Means of {runs} runs. Seconds are those of the fit alone, over all chains and threads. "
            + "The seconds of spikeSlabGAM and the baseline are from the run that filled the cache.");
        Markdown.Header(
            Simulation.Heading, "Method", "Processor seconds", "Times faster",
            "RMSE, labels", "Over spikeSlabGAM", "RMSE, true predictor", "Over spikeSlabGAM");
        Contender? peer = context.Peers(Peer.SpikeSlabGam).SingleOrDefault();
        Contender[] contenders = context.Contenders(context.Chosen, warmUp: true);
        foreach (Simulation setting in SimulationSections.Settings.Where(setting => setting.Rows == Rows))
        {
            (Split Split, float[] Predictor)[] draws = [.. Enumerable.Range(0, runs).Select(setting.Draw)];
            Means? theirs = peer is null ? null : Measure(peer, draws);
            foreach (Contender contender in contenders.Prepend(peer).OfType<Contender>())
            {
                Means own = Measure(contender, draws);
                Markdown.Row(
                    setting.Name,
                    contender.Name,
                    Markdown.Significant(own.Seconds),
                    Markdown.Significant(theirs?.Seconds / own.Seconds),
                    Markdown.Significant(own.Labels, 4),
                    Markdown.Fixed(own.Labels / theirs?.Labels),
                    Markdown.Significant(own.Predictor, 4),
                    Markdown.Fixed(own.Predictor / theirs?.Predictor));
            }
        }
    }

    private static Means Measure(Contender contender, (Split Split, float[] Predictor)[] draws)
    {
        Outcome?[] outcomes = contender.Run([.. draws.Select(draw => draw.Split)]);

        // A mean over fewer runs would not compare with the others.
        if (outcomes.Contains(null))
            return new Means(null, null, null);
        return new Means(
            outcomes.Average(outcome => outcome!.Seconds),
            draws.Zip(outcomes, (draw, outcome) => Losses.Rmse(draw.Split.Test.Labels, outcome!.Scores)).Average(),
            draws.Zip(outcomes, (draw, outcome) => Losses.Rmse(draw.Predictor, outcome!.Scores)).Average());
    }

    private sealed record Means(double? Seconds, double? Labels, double? Predictor);
}
