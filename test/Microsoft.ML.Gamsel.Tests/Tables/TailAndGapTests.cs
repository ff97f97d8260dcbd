using MathNet.Numerics.Distributions;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Scoring;
using static Microsoft.ML.Gamsel.Tests.Support.LoneFeature;

namespace Microsoft.ML.Gamsel.Tests.Tables;

public class TailAndGapTests
{
    [Theory]
    [InlineData("Gamsel", RegressionFamily.Gamma)]
    [InlineData("SpikeSlab", RegressionFamily.Poisson)]
    [InlineData("SpikeSlab", RegressionFamily.Tweedie)]
    public void A_log_link_stays_near_the_truth_in_a_sparse_tail_and_beyond(string trainer, RegressionFamily family) =>
        Assert.All(OverSeeds(seed => Costs(seed).FitWith(trainer, family)), model =>
        {
            // The end of the tail rests on a row or two, and a row is often several times off its mean.
            double end = model.Terms[0].Maximum;
            for (double x = end; x >= 1; x /= 1.1)
                Assert.Equal(Math.Log(150 * Math.Sqrt(x)), model.At(x), Math.Log(10));
            Assert.Equal(model.At(end), model.At(4 * end));
        });

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_falling_rate_does_not_vanish_in_a_tail_of_zeros(int side)
    {
        static double Rate(double x) => 1 / Math.Sqrt(1 + Math.Abs(x));
        for (int seed = 0; seed < Seeds; seed++)
        {
            Table table = Draw(
                500, seed, random => side * Math.Exp(1.5 * random.Normal()), (x, random) => Poisson.Sample(random, Rate(x)));
            AdditiveModelParameters model = table.FitWith("SpikeSlab", RegressionFamily.Poisson);
            Assert.All(table.X, row => Assert.Equal(Math.Log(Rate(row[0])), model.At(row[0]), Math.Log(1000)));

            // The fit saw the rows as the model scores them, so it predicts as many events as there were.
            Assert.Equal(table.Y.Sum(), table.X.Sum(row => Math.Exp(model.At(row[0]))), 0.5);
        }
    }

    [Fact]
    public void Only_the_default_under_a_log_link_is_flat()
    {
        const RegressionFamily Gamma = RegressionFamily.Gamma;
        Assert.All(["Gamsel", "SpikeSlab", "Spam"], trainer => Assert.True(IsFlat(Costs(1).FitWith(trainer, Gamma))));
        GamselOptions[] others =
        [
            new(),
            new() { Family = Gamma, Extrapolation = Extrapolation.Linear },
            new() { Family = Gamma, Features = [new() { Index = 0, Extrapolation = Extrapolation.Linear }] },
            new() { Family = Gamma, Lambda = 0.01 },
            new() { Family = Gamma, AdaptivePower = 0 },
        ];
        Assert.All(others, options => Assert.False(IsFlat(Costs(1).Fit(options))));

        static bool IsFlat(AdditiveModelParameters model) => model.At(1e4) == model.At(1e5);
    }

    [Theory]
    [InlineData("Gamsel", 90)]
    [InlineData("Gamsel", 20)]
    [InlineData("SpikeSlab", 5000)]
    [InlineData("Spam", 90)]
    [InlineData("Pam", 90)]
    public void A_curve_stays_between_the_ends_of_a_gap(string trainer, double second)
    {
        for (int seed = 0; seed < Seeds; seed++)
        {
            // With a quarter of the rows far away, the axis is compressed.
            Table table = Draw(
                300,
                seed,
                random => 10 * random.NextDouble() + (random.Next(second > 100 ? 4 : 2) == 0 ? second : 0),
                (x, random) => Math.Sin(x) + 0.3 * random.Normal());
            AdditiveModelParameters model = table.FitWith(trainer);
            float from = table.X.Select(row => row[0]).Where(x => x <= 10).Max();
            float to = table.X.Select(row => row[0]).Where(x => x > 10).Min();
            double[] ends = [model.At(from), model.At(to)];
            for (double share = 0; share < 1; share += 0.01)
                Assert.InRange(model.At(double.Lerp(from, to, share)), ends.Min() - 0.01, ends.Max() + 0.01);
            Assert.InRange(ends.Max(Math.Abs), 0, 2);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_bridge_changes_nothing_outside_its_gap(bool compressed)
    {
        var random = new Random(1);
        double[] coefficients = [.. Enumerable.Range(0, 4 * 6).Select(_ => random.Normal())];
        var curve = new PiecewisePolynomial([0, 1, 2, 3, 4], 3, coefficients, compressed ? new Axis(0, 0.2, true) : null);
        var term = new TermEffect(0, 1, 1, 0, Intercept: 0, Slope: compressed ? 2 : 0, Missing: 0, curve);
        var feature = new FeatureInfo(new FeatureSlots("x", 0, 0), 0, 4, 0, Clamps: false);
        TermEffect bridged = new Gaps([(-0.5, 0.3), (0.8, 3)]).Bridge(term);
        Assert.All([-2, 0.3, 0.5, 0.8, 3, 3.5, 6], x => Assert.Equal(term.Evaluate(feature, x), bridged.Evaluate(feature, x), 1e-9));
        Assert.NotEqual(term.Evaluate(feature, 1.5), bridged.Evaluate(feature, 1.5), 1e-3);
    }

    private static Table Costs(int seed) => Draw(
        500, seed, random => Math.Exp(1.5 * random.Normal()), (x, random) => 150 * Math.Sqrt(x) * Math.Exp(random.Normal() - 0.5));
}
