using System.Diagnostics;
using MathNet.Numerics.Statistics;
using Microsoft.ML.Gamsel.Benchmarks.Common;
using Microsoft.ML.Gamsel.Benchmarks.Peers;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>Held-out loss on real data, against the best of the untuned peers.</summary>
internal static class RealDataSections
{
    public static void Reference(QualityContext context)
    {
        Markdown.Heading("Real data");
        Compare(context, ReferenceSets(context), context.Chosen);
    }

    public static CsvFile[] ReferenceSets(QualityContext context) => [.. new[] { "concrete", "boston", "pima", "spambase" }.Select(context.Data).OfType<CsvFile>()];

    public static void More(QualityContext context)
    {
        Markdown.Heading("More real data");
        if (context.MoreData is null)
            Markdown.Paragraph("Skipped: --more-data should name a folder that R/export-data.R has filled.");
        else
            Compare(context, [.. Directory.GetFiles(context.MoreData, "*.csv").Order().Select(path => new CsvFile(path))], context.Chosen);
    }

    public static void Compare(QualityContext context, IReadOnlyList<CsvFile> files, IReadOnlyList<Method> methods)
    {
        Markdown.Paragraph("Squared error or binomial deviance, pooled over the `fold` column. A dash marks a peer that gave no fit.");
        Markdown.Header(
        [
            "Data", "Label", "Rows, features", .. context.Peers.Select(peer => peer.Name),
            .. methods.SelectMany(method => new[] { method.Name, "Over best peer", "Linear, nonlinear terms", "Seconds a fit" }),
        ]);
        List<(string Data, double Ratio)>[] ratios = [.. methods.Select(_ => new List<(string, double)>())];
        foreach (CsvFile file in files)
        {
            Split[] folds = file.Folds();
            double?[] peers = [.. context.Peers.Select(peer => PeerLoss(context.Cache, peer, folds))];
            List<string> cells =
            [
                file.Name,
                folds[0].Train.IsBinary ? "binary" : "numeric",
                $"{folds.Sum(fold => fold.Test.Rows.Length)}, {folds[0].Train.FeatureCount}",
                .. peers.Select(loss => Markdown.Significant(loss, 4)),
            ];
            for (int m = 0; m < methods.Count; m++)
            {
                var watch = Stopwatch.StartNew();
                AdditiveModelParameters[] models = [.. folds.Select(fold => methods[m].Fit(fold.Train))];
                double seconds = watch.Elapsed.TotalSeconds / folds.Length;
                double loss = Losses.Pooled(folds, models.Zip(folds, (model, fold) => model.Scores(fold.Test)));
                double? ratio = loss / peers.Min();
                if (ratio is not null)
                    ratios[m].Add((file.Name, ratio.Value));

                string Terms(TermStatus status) => Markdown.Fixed(models.Average(model => model.Terms.Count(term => term.Status == status)), 1);

                cells.AddRange(
                    Markdown.Significant(loss, 4),
                    Markdown.Fixed(ratio),
                    $"{Terms(TermStatus.Linear)}, {Terms(TermStatus.Nonlinear)}",
                    Markdown.Significant(seconds, 2));
            }

            Markdown.Row([.. cells]);
        }

        foreach ((Method method, List<(string Data, double Ratio)> own) in methods.Zip(ratios).Where(pair => pair.Second.Count > 0))
        {
            (string data, double worst) = own.MaxBy(entry => entry.Ratio);
            Markdown.Paragraph(
                $"{method.Name} over the best peer: geometric mean {Markdown.Fixed(own.Select(entry => entry.Ratio).GeometricMean())}, "
                + $"worst {Markdown.Fixed(worst)} ({data}).");
        }
    }

    private static double? PeerLoss(PeerCache cache, Peer peer, Split[] folds)
    {
        double[][] scores = [.. cache.Scores(peer, folds).OfType<double[]>()];
        return scores.Length == folds.Length && Losses.Pooled(folds, scores) is var loss && double.IsFinite(loss) ? loss : null;
    }
}
