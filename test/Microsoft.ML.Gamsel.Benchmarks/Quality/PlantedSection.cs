using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>Real tables with shuffled copies of their own features, which the right model leaves out.</summary>
internal static class PlantedSection
{
    private const string NoisePrefix = "noise";

    /// <summary>A loss over the baseline's that is worth naming.</summary>
    private const double ClearlyWorse = 1.06;

    public static void Run(QualityContext context)
    {
        Markdown.Heading("Planted noise");
        CsvFile[] files = context.PlantedTables();
        if (files.Length == 0)
            return;

        Markdown.Paragraph("Means over the `fold` column. The loss is squared error or binomial deviance.");
        Markdown.Header(
            "Data", "Method", "Noise features kept", "Real features kept", "Degrees of freedom", "Loss", "Over baseline");
        Tally[] tallies = [.. context.Contenders(context.Chosen).Select(contender => new Tally(contender))];
        foreach (CsvFile file in files)
        {
            Split[] folds = file.Folds();
            double? baseline = context.BaselineLoss(folds);
            foreach (Tally tally in tallies)
                tally.Measure(file, folds, baseline);
        }

        Markdown.Paragraph($"Over the {files.Length} tables. The ratio's mean is geometric.");
        Markdown.Header(
            "Method", "Noise features kept", "Most noise kept", "Real features kept", "Degrees of freedom",
            "Over baseline", $"Above {Markdown.Fixed(ClearlyWorse, 2)}");
        foreach (Tally tally in tallies)
            tally.Summarize();
    }

    private sealed record Size(string Table, double Noise, double Real, double? DegreesOfFreedom);

    private sealed class Tally(Contender contender)
    {
        private readonly List<Size> _sizes = [];
        private readonly Ratios _ratios = new();

        public void Measure(CsvFile file, Split[] folds, double? baseline)
        {
            Outcome[] outcomes = [.. contender.Run(folds).OfType<Outcome>()];
            bool[] isNoise = [.. file.Features.Select(name => name.StartsWith(NoisePrefix, StringComparison.Ordinal))];

            double Kept(bool noise) => outcomes.Average(outcome => outcome.Statuses!
                .Where((status, j) => status != TermStatus.Zero && isNoise[j] == noise)
                .Count());

            double? freedom = outcomes.Average(outcome => outcome.DegreesOfFreedom);
            var size = new Size(file.Name, Kept(noise: true), Kept(noise: false), freedom);
            _sizes.Add(size);
            double? loss = Losses.Pooled(folds, outcomes);
            Markdown.Row(
                file.Name,
                contender.Name,
                Markdown.Fixed(size.Noise, 1),
                $"{Markdown.Fixed(size.Real, 1)} of {isNoise.Count(noise => !noise)}",
                Markdown.Fixed(freedom, 1),
                Markdown.Significant(loss, 4),
                _ratios.Add(file.Name, loss / baseline));
        }

        public void Summarize()
        {
            Size noisiest = _sizes.MaxBy(size => size.Noise)!;
            Markdown.Row(
                contender.Name,
                Markdown.Fixed(_sizes.Average(size => size.Noise), 2),
                $"{Markdown.Fixed(noisiest.Noise, 1)} ({noisiest.Table})",
                Markdown.Fixed(_sizes.Average(size => size.Real), 1),
                Markdown.Fixed(_sizes.Average(size => size.DegreesOfFreedom), 1),
                Markdown.Fixed(_ratios.GeometricMean),
                _ratios.GeometricMean is null ? Markdown.Missing : _ratios.Above(ClearlyWorse));
        }
    }
}
