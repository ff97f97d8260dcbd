using Microsoft.ML.Gamsel.Benchmarks.Common;
using Microsoft.ML.Gamsel.Benchmarks.Peers;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>Terms of two features: on real tables, on truths with none, and beside mgcv's tensor products.</summary>
internal static class PairSections
{
    private const int MostPairs = 50;
    private const int FeatureCount = 8;
    private const int TestRows = 5000;

    private static readonly (string Name, Func<float[], double> Effect)[] Surfaces =
    [
        ("product", x => x[6] * x[7] / 2),
        ("waves", x => Math.Sin(1.5 * x[6]) * Math.Cos(Math.PI * x[7] / 2) * 1.5),
        ("bump", x => 3 * Math.Exp(-Math.Pow(x[6] - 0.5, 2) - Math.Pow(x[7] + 0.5, 2))),
        ("corners", x => Math.Sign(x[6]) * Math.Sign(x[7]) * 0.7),
    ];

    private enum Label
    {
        Numeric,
        Uneven,
        Binary,
    }

    public static void Real(QualityContext context)
    {
        Markdown.Heading("Pairs on large tables");
        CsvFile[] files = context.Tables(LargeSection.Names);
        Markdown.Paragraph(
            $"Squared error or binomial deviance on the first fold, with up to {MostPairs} pairs, and processor seconds on one "
            + "thread. EBM has 2 outer bags. Give an empty --cache to have all seconds from one run.");
        Markdown.Header(
            "Data", "Loss", "EBM", "LightGBM", "Over EBM", "Pairs", "Seconds", "Seconds of EBM", "Times faster");
        var timer = new FitTimer<AdditiveModelParameters>(table => Fit(table, MostPairs));
        Ratios overEbm = new(), overTrees = new(), speeds = new();
        foreach (CsvFile file in files)
        {
            Split[] fold = file.Folds()[..1];
            Outcome?[] ebm = OutcomesOf(Peer.EbmWithPairs, fold);
            timer.WarmUp(fold[0].Train);
            (double seconds, AdditiveModelParameters model) = timer.Fit(fold[0].Train);
            double? loss = Losses.Pooled(fold, [new Outcome { Scores = model.Scores(fold[0].Test) }]);
            double? trees = Losses.Pooled(fold, OutcomesOf(Peer.LightGbm, fold));
            overTrees.Add(file.Name, loss / trees);
            Markdown.Row(
                file.Name,
                Markdown.Significant(loss, 4),
                Markdown.Significant(Losses.Pooled(fold, ebm), 4),
                Markdown.Significant(trees, 4),
                overEbm.Add(file.Name, loss / Losses.Pooled(fold, ebm)),
                $"{model.Pairs.Count}",
                Markdown.Significant(seconds, 2),
                Markdown.Significant(ebm[0]?.Seconds, 2),
                speeds.Add(file.Name, ebm[0]?.Seconds / seconds));
        }

        overEbm.Summarize("Loss over EBM's");
        overTrees.Summarize("Loss over LightGBM's");
        Markdown.Paragraph($"Times faster than EBM, in geometric mean: {Markdown.Fixed(speeds.GeometricMean, 1)}.");

        Outcome?[] OutcomesOf(Peer peer, Split[] fold) => context.Peers(peer).SingleOrDefault()?.Run(fold) ?? [null];
    }

    public static void Selection(QualityContext context)
    {
        int runs = context.Runs(50);
        Markdown.Heading("Finding pairs");
        Markdown.Paragraph(
            $"{runs} runs with {FeatureCount} features, of which three have effects of their own. The planted pair is the "
            + "product of two others. Uneven noise grows ninefold along one feature.");
        Markdown.Header("Rows", "Label", "Correlation", "Additive truth: no pair kept", "Planted pair found", "And no other");
        foreach ((int rows, Label label, double correlation) in ((int, Label, double)[])
        [
            (300, Label.Numeric, 0), (300, Label.Numeric, 0.9), (3000, Label.Numeric, 0), (3000, Label.Numeric, 0.9),
            (1000, Label.Uneven, 0.7), (1000, Label.Binary, 0), (3000, Label.Binary, 0.7),
        ])
        {
            PairFunction[][] additive = PairsOf(_ => 0);
            PairFunction[][] planted = PairsOf(Surfaces[0].Effect);
            Markdown.Row(
                $"{rows}",
                $"{label}",
                Markdown.Fixed(correlation, 1),
                Share(additive, pairs => pairs.Length == 0),
                Share(planted, pairs => pairs.Any(IsPlanted)),
                Share(planted, pairs => pairs is [var only] && IsPlanted(only)));

            PairFunction[][] PairsOf(Func<float[], double> pair) => [.. Enumerable.Range(0, runs)
                .Select(run => Draw(new Draws("pairs", run), rows, correlation, label, pair))
                .Select(table => Fit(table, MostPairs).Pairs.ToArray())];
        }

        static bool IsPlanted(PairFunction pair) => (pair.First.Slot, pair.Second.Slot) == (6, 7);

        static string Share(PairFunction[][] fits, Func<PairFunction[], bool> holds) =>
            Markdown.Percent((double)fits.Count(holds) / fits.Length, 0);
    }

    public static void AgainstTensors(QualityContext context)
    {
        int runs = context.Runs(10);
        Markdown.Heading("Surfaces");
        Markdown.Paragraph(
            $"RMSE against the true predictor over {runs} runs. mgcv is told the true terms, and fits the pair as ti with 8 by 8 "
            + "columns by REML. Our search is told nothing.");
        Markdown.Header("Surface", "Rows", "RMSE", "mgcv", "Ratio");
        Contender mgcv = Contender.Of(Peer.InR("formula", "x1 + s(x2) + s(x3) + s(x7) + s(x8) + ti(x7, x8, k = 8)"), context.Cache);
        foreach ((string name, Func<float[], double> effect) in Surfaces)
        {
            foreach (int rows in (int[])[500, 5000])
            {
                Split[] splits = [.. Enumerable.Range(0, runs).Select(run => new Draws("surfaces", run)).Select(draws =>
                    new Split(Draw(draws, rows, 0, Label.Numeric, effect), Draw(draws, TestRows, 0, label: null, effect)))];
                Outcome[] ours = Array.ConvertAll(splits, split => new Outcome { Scores = Fit(split.Train, MostPairs).Scores(split.Test) });
                double? own = Root(Losses.Pooled(splits, ours));
                double? peer = Root(Losses.Pooled(splits, mgcv.Run(splits)));
                Markdown.Row(name, $"{rows}", Markdown.Fixed(own), Markdown.Fixed(peer), Markdown.Fixed(own / peer, 2));
            }
        }

        static double? Root(double? square) => square is double value ? Math.Sqrt(value) : null;
    }

    private static AdditiveModelParameters Fit(Table table, int pairs) =>
        Training.Fit(table, new GamselOptions { MaximumNumberOfPairs = pairs, NumberOfThreads = 1 }, seed: 1);

    // With no kind of label, the label is the true predictor.
    private static Table Draw(Draws draws, int count, double correlation, Label? label, Func<float[], double> pair)
    {
        float[][] rows = draws.Features(count, FeatureCount, correlation);
        return new Table(rows, Array.ConvertAll(rows, Observe), label == Label.Binary);

        float Observe(float[] x)
        {
            double mean = x[0] + 1.5 * Math.Sin(2 * x[1]) + x[2] * x[2] - 4.0 / 3 + pair(x);
            return label switch
            {
                Label.Numeric => (float)(mean + draws.Normal()),
                Label.Uneven => (float)(mean + Math.Pow(3, x[3] / 2) * draws.Normal()),
                Label.Binary => draws.Bernoulli(mean),
                _ => (float)mean,
            };
        }
    }
}
