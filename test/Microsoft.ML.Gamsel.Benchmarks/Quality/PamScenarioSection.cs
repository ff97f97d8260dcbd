using MathNet.Numerics.Statistics;
using Microsoft.ML.Gamsel.Benchmarks.Common;
using Microsoft.ML.Gamsel.Benchmarks.Peers;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>Section 6 of Avalos, Grandvalet and Ambroise, "Parsimonious additive models": 16 scenarios against BRUTO from R's mda.</summary>
internal static class PamScenarioSection
{
    private const int Clusters = 6, TestRows = 2000;

    // The mean test errors of the paper's Table 2.
    private static readonly (double Pam1, double Pam2, double Bruto)[] Published =
    [
        (0.363, 0.722, 0.566), (0.140, 0.209, 0.128), (1.531, 1.559, 1.629), (0.787, 0.826, 0.739),
        (1.783, 2.473, 3.344), (0.382, 0.753, 0.416), (4.611, 4.429, 5.818), (2.165, 2.434, 2.441),
        (0.367, 0.526, 0.791), (0.193, 0.215, 0.194), (1.722, 1.717, 2.240), (1.182, 1.192, 1.240),
        (1.552, 1.894, 2.695), (0.555, 0.723, 0.704), (5.001, 4.726, 6.274), (3.170, 3.269, 3.564),
    ];

    public static void Run(QualityContext context)
    {
        int runs = context.Runs(50);
        Markdown.Heading("PAM paper: 16 scenarios");
        Markdown.Paragraph($"Mean squared error on {TestRows} test rows over {runs} runs, divided by BRUTO's on the same draws.");
        Markdown.Header("Case", "Correlation, relevant, R², n", "BRUTO's error", "PAM1", "Published", "PAM2", "Published");
        var ratios = new List<double?[]>();
        foreach ((int index, (double pam1, double pam2, double published)) in Published.Index())
        {
            var scenario = new Scenario(
                index < 8 ? 0.1 : 0.9,
                index % 8 < 4 ? 6 : 15,
                index % 4 < 2 ? 0.95 : 0.75,
                index % 2 == 0 ? 50 : 200);
            Split[] splits = [.. Enumerable.Range(0, runs).Select(scenario.Draw)];
            double[][] peer = [.. context.Cache.Scores(Peer.InR("bruto"), splits).OfType<double[]>()];
            double? bruto = peer.Length == runs ? Losses.Pooled(splits, peer) : null;
            ratios.Add(
                [
                    Error(PamVariant.Pam1, splits) / bruto,
                    pam1 / published,
                    Error(PamVariant.Pam2, splits) / bruto,
                    pam2 / published,
                ]);
            Markdown.Row(
                [
                    $"{index + 1}",
                    scenario.Name,
                    Markdown.Significant(bruto),
                    .. ratios[^1].Select(ratio => Markdown.Fixed(ratio, 2)),
                ]);
        }

        Markdown.Row(["Geometric mean", "", "", .. ratios[0].Select((_, k) =>
            Markdown.Fixed(ratios.TrueForAll(row => row[k] is not null) ? ratios.Select(row => row[k]!.Value).GeometricMean() : null, 2))]);
    }

    private static double Error(PamVariant variant, Split[] splits) => Losses.Pooled(
        splits,
        splits.Select(split =>
            Training.Fit(split.Train.ToDataView(), new PamOptions { Variant = variant }).GetAdditiveModel().Scores(split.Test)));

    private sealed record Scenario(double Correlation, int Relevant, double Explained, int Rows)
    {
        public string Name => FormattableString.Invariant($"{Correlation}, {Relevant}, {Explained}, {Rows}");

        public Split Draw(int run)
        {
            var draws = new Draws("pam " + Name, run);
            float[][] rows = [.. Enumerable.Range(0, Rows + TestRows).Select(_ => Row(draws))];
            double[] signal = Array.ConvertAll(rows, row => row.Take(Relevant).Select(Effect).Sum());
            double noise = Math.Sqrt(signal.Variance() * (1 - Explained) / Explained);
            var all = new Table(rows, Array.ConvertAll(signal, mean => (float)(mean + noise * draws.Normal())), false);
            return new Split(all.Subset(Enumerable.Range(0, Rows)), all.Subset(Enumerable.Range(Rows, TestRows)));
        }

        private static double Effect(float x, int feature) => (feature % 3) switch
        {
            0 => x,
            1 => Math.Cos(Math.PI * x / 2),
            _ => (x + Math.Sin(Math.PI * x)) / 2,
        };

        // Independent clusters of three AR(1) Gaussians.
        private float[] Row(Draws draws)
        {
            var row = new float[3 * Clusters];
            for (int j = 0; j < row.Length; j++)
                row[j] = (float)(
                    j % 3 == 0
                        ? draws.Normal()
                        : Correlation * row[j - 1] + Math.Sqrt(1 - Correlation * Correlation) * draws.Normal());
            return row;
        }
    }
}
