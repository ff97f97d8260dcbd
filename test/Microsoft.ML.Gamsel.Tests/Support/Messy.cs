using MathNet.Numerics.Distributions;

namespace Microsoft.ML.Gamsel.Tests.Support;

/// <summary>
/// Tables with every kind of column, weights and offsets, for each loss. The features are a line, a wave with missing values, a
/// bowl, a heavy tail, mostly zeros, levels, a flag, and a near copy of the line.
/// </summary>
internal static class Messy
{
    public const string Binary = "Binary";

    /// <summary>The quantile loss is fixed, so that its objective can be written out. QuantileTests has the tuned one.</summary>
    public const double QuantileLevel = 0.7, QuantileWidth = 0.2, QuantileScale = 1.5;

    public static TheoryData<string> Losses => [.. Enum.GetNames<RegressionFamily>(), Binary];

    public static Table Simulate(string loss, int rows, int seed)
    {
        var random = new Random(seed);
        Table plain = Table.Regression(rows, 8, seed + 1);
        float[] offsets = [.. plain.X.Select(_ => random.NextSingle() - 0.5f)];
        float[][] x = [.. plain.X.Select(u => new[]
        {
            u[0],
            random.Next(8) == 0 ? float.NaN : u[1],
            u[2],
            MathF.Exp(2 * u[3]),
            u[4] > 1.2 ? u[4] : 0,
            u[5] > 1.7 ? float.NaN : MathF.Round(u[5]),
            u[6] > 0 ? 1 : 0,
            u[0] + 0.2f * u[7],
        })];
        float[] y =
        [
            .. plain.X.Select(
                (u, i) => (float)Draw(
                    loss,
                    0.4 * (Table.Signal(u) + 0.5 * u[3] + x[i][4] + Math.Abs(MathF.Round(u[5]))) + offsets[i] - 0.5,
                    random)),
        ];
        return new Table(x, y) { Offsets = offsets, Weights = [.. x.Select(_ => (float)random.Next(1, 4))], IsBinary = loss == Binary };
    }

    public static GamselOptions Options(string loss, Action<GamselOptions> change = null)
    {
        var options = new GamselOptions
        {
            Family = loss == Binary ? default : Enum.Parse<RegressionFamily>(loss),
            HuberDelta = loss == "Huber" ? 0.5 : null,
            NegativeBinomialTheta = loss == "NegativeBinomial" ? 3 : null,
            FixedLoss = loss == "Quantile" ? new Likelihoods.Quantile(QuantileLevel, QuantileWidth, QuantileScale) : null,
            BasisSize = 6,
            DegreesOfFreedom = 5,
            PathLength = 8,
            MinimumLambdaRatio = 0.01,
            NumberOfFolds = 0,
            Tolerance = 1e-9,
            Features = [new() { Index = 5, Categorical = true }],
        };
        change?.Invoke(options);
        return options;
    }

    /// <summary>A label whose link-scale mean is eta.</summary>
    public static double Draw(string loss, double eta, Random random) => loss switch
    {
        Binary => random.NextDouble() < 1 / (1 + Math.Exp(-2 * eta)) ? 1 : 0,
        "Poisson" => Poisson.Sample(random, Math.Exp(eta)),
        "Gamma" => Gamma.Sample(random, 4, 4 / Math.Exp(eta)),
        "Tweedie" => Enumerable.Range(0, Poisson.Sample(random, 2 * Math.Exp(eta / 2)))
            .Sum(_ => Exponential.Sample(random, 2 / Math.Exp(eta / 2))),
        "NegativeBinomial" => Poisson.Sample(random, Gamma.Sample(random, 3, 3 / Math.Exp(eta))),
        "Huber" => eta + 0.3 * StudentT.Sample(random, 0, 1, 2),
        _ => eta + 0.5 * random.Normal(),
    };

    /// <summary>Asserts that two models have the same lambdas, validation curve and choice, and the same statuses and scores at every step.</summary>
    public static void AssertSamePath(AdditiveModelParameters expected, AdditiveModelParameters actual, Table table, double tolerance)
    {
        Assert.Equal(
            (expected.Path.Lambdas.Count, expected.Path.SelectedIndex, expected.Path.AdaptivePower),
            (actual.Path.Lambdas.Count, actual.Path.SelectedIndex, actual.Path.AdaptivePower));
        Assert.Equal(expected.Path.ValidationLosses.Count, actual.Path.ValidationLosses.Count);
        Assert.All(
            expected.Path.Lambdas.Concat(expected.Path.ValidationLosses)
                .Zip(actual.Path.Lambdas.Concat(actual.Path.ValidationLosses)),
            pair => Assert.Equal(1, pair.Second / pair.First, tolerance));
        for (int step = 1; step < expected.Path.Lambdas.Count; step++)
        {
            Assert.Equal(expected.Path.At(step).Statuses(), actual.Path.At(step).Statuses());
            Fitting.AssertClose(expected.Path.At(step).LinkScores(table), actual.Path.At(step).LinkScores(table), tolerance);
        }
    }
}
