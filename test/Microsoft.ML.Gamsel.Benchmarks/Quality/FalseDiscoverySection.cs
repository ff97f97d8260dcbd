using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>Section 6.1 of the GAMSEL paper: GAMSEL against SpAM at equal model sizes.</summary>
internal static class FalseDiscoverySection
{
    private const int Relevant = 10, PathLength = 100;
    private static readonly int[] Sizes = [5, 10];

    public static void Run(QualityContext context)
    {
        int runs = context.Runs(50);
        Markdown.Heading("GAMSEL paper: false discovery rate against SpAM");
        Markdown.Paragraph(
            $"The share of zero terms among the first features to enter the path, in {runs} runs of the paper's simulation with {Relevant} of 30 terms relevant. "
            + "GAMSEL has the paper's basis, 5 degrees of freedom and gamma 0.5; SpAM has 3 spline columns a feature. The paper plots GAMSEL lower wherever "
            + "some terms are linear, and SpAM slightly lower where none is and the noise is low.");
        Markdown.Header(
            [
                "Linear, nonlinear",
                "Signal-to-noise",
                .. Sizes.SelectMany(size => new[] { $"GAMSEL, first {size}", $"SpAM, first {size}" }),
            ]);
        foreach (int linear in (int[])[Relevant, 6, 0])
        {
            foreach (double signalToNoise in (double[])[10, 3, 1])
            {
                Table[] tables =
                [
                    .. Enumerable.Range(0, runs).Select(run =>
                        PaperSimulationSection.Draw(PaperSimulationSection.Truth(linear, Relevant - linear), run, signalToNoise)),
                ];
                AdditiveModelParameters[][] models = [Array.ConvertAll(tables, Gamsel), Array.ConvertAll(tables, Spam)];
                Markdown.Row([
                    $"{linear}, {Relevant - linear}", $"{signalToNoise}",
                    .. Sizes.SelectMany(size => models.Select(own => Markdown.Percent(own.Average(model => FalseShare(model, size)))))]);
            }
        }
    }

    private static AdditiveModelParameters Gamsel(Table table)
    {
        GamselOptions options = GamselOptions.RPackage();
        (options.Gamma, options.NumberOfFolds, options.PathLength) = (0.5, 0, PathLength);
        return Training.Fit(table.ToDataView(), options).GetAdditiveModel();
    }

    private static AdditiveModelParameters Spam(Table table) => Training.Fit(
        table.ToDataView(),
        new SpamOptions
        {
            BasisSize = 3,
            KnotPlacement = KnotPlacement.RowQuantiles,
            NumberOfFolds = 0,
            PathLength = PathLength,
            MinimumLambdaRatio = 0.01,
        }).GetAdditiveModel();

    // Of the features that enter at one step, the larger there came first.
    private static double FalseShare(AdditiveModelParameters model, int size) => model.Terms.Where(term => term.EntryStep is not null)
        .OrderBy(term => term.EntryStep).ThenByDescending(term => model.Path.At(term.EntryStep!.Value).Terms[term.Slot].Importance)
        .Take(size).Average(term => term.Slot < Relevant ? 0.0 : 1.0);
}
