using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>How often the 95% bands of <c>Resample</c> hold the true effect, and how often refits give the true status.</summary>
internal static class CoverageSection
{
    private const int Resamples = 50;

    // Binary labels take this multiple of the simulation's predictor as their log-odds.
    private const double LogOddsScale = 0.5;

    private static readonly double[] Points = [.. Enumerable.Range(0, 39).Select(k => -1.9 + 0.1 * k)];

    public static void Run(QualityContext context)
    {
        int runs = context.Runs(20);
        Markdown.Heading("Coverage of the bands");
        Markdown.Paragraph(
            $"{runs} runs of {Resamples} refits with the default options. Coverage is over the runs, the terms and {Points.Length} points of each.");
        Markdown.Header(
            "Rows, signal-to-noise, active of all",
            "True status",
            "Coverage",
            "At the worst point",
            "Mean half-width",
            "Refits with the true status");
        Measure(new Simulation(1000, 3, 4, 10), isBinary: false, runs);
        Measure(new Simulation(1000, 3, 4, 10) { Correlation = 0.7 }, isBinary: false, runs);
        Measure(new Simulation(200, 3, 4, 10), isBinary: false, runs);
        Measure(new Simulation(1000, 3, 4, 6), isBinary: true, runs);
    }

    private static void Measure(Simulation simulation, bool isBinary, int runs)
    {
        ModelUncertainty[] results = [.. Enumerable.Range(0, runs).Select(run => Resample(simulation, isBinary, run))];
        foreach (IGrouping<TermStatus, int> features in Enumerable.Range(0, simulation.Features).GroupBy(j => simulation.Truth[j]))
        {
            (double Coverage, double HalfWidth)[] points = [..
                from j in features
                let mean = Enumerable.Range(0, 1000).Average(k => simulation.Effect(j, -2 + 4 * (k + 0.5) / 1000))
                from x in Points
                let truth = (isBinary ? LogOddsScale : 1) * (simulation.Effect(j, x) - mean)
                let bands = Array.ConvertAll(results, result => result.Terms[j].Band(x))
                select (bands.Average(band => band.Lower <= truth && truth <= band.Upper ? 1.0 : 0), bands.Average(band => band.Upper - band.Lower) / 2)];
            Markdown.Row(
                isBinary ? $"{simulation.Rows}, binary, {simulation.Active} of {simulation.Features}" : simulation.Name,
                features.Key.ToString(),
                Markdown.Percent(points.Average(point => point.Coverage)),
                Markdown.Percent(points.Min(point => point.Coverage), 0),
                Markdown.Fixed(points.Average(point => point.HalfWidth), 2),
                Markdown.Percent(results.Average(result => features.Average(j => result.Terms[j].Frequency(features.Key))), 0));
        }
    }

    private static ModelUncertainty Resample(Simulation simulation, bool isBinary, int run)
    {
        var ml = new MLContext(run);
        Table table = simulation.Draw(run).Split.Train;
        if (!isBinary)
            return ml.Regression.Trainers.Gamsel().Resample(table.ToDataView(), Resamples);
        var draws = new Draws("coverage", run);
        double[] predictor = Array.ConvertAll(table.Rows, row => row.Select((x, j) => simulation.Effect(j, x)).Sum());
        double mean = predictor.Average();
        float[] labels = Array.ConvertAll(predictor, value => draws.Bernoulli(LogOddsScale * (value - mean)));
        return ml.BinaryClassification.Trainers.Gamsel().Resample(new Table(table.Rows, labels, true).ToDataView(), Resamples);
    }
}
