using CsCheck;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Xunit.Abstractions;

namespace Microsoft.ML.Gamsel.Tests.Losses;

public class NegativeBinomialTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void With_no_penalty_coefficients_and_theta_match_MASS(bool isGiven)
    {
        FamilyReference expected = FamilyReference.Stored;
        GamselOptions options = FamilyReference.Linear(RegressionFamily.NegativeBinomial);
        options.NegativeBinomialTheta = isGiven ? expected.Theta : null;
        var context = new LoggedContext();

        AdditiveModelParameters fit = expected.With(expected.Counts).Fit(options, context.ML);

        double worst = FamilyReference.CoefficientsOf(fit).Zip(expected.CountCoefficients, (a, b) => Math.Abs(a - b)).Max();
        output.WriteLine($"Worst difference {worst:G2}, and theta {fit.NegativeBinomialTheta} for {expected.Theta}");
        Assert.InRange(worst, 0, 1e-6);
        Assert.Equal(expected.Theta, fit.NegativeBinomialTheta.Value, 1e-6);
        Assert.Contains(FormattableString.Invariant($"The negative binomial's theta is {expected.Theta:G6}."), context.Infos);
    }

    // From the label to the score, the loss is the integral of (mean - label) mean / variance.
    [Fact]
    public void The_loss_keeps_its_digits_at_any_count_and_theta() =>
        Gen.Select(Gen.Int[0, 9], Gen.Double[-3, 12], Gen.OneOfConst(1e-4, -0.02, 0.7, -3)).Check(60, sample =>
        {
            (double y, double theta, double distance) = (Math.Pow(10, sample.Item1), Math.Pow(10, sample.Item2), sample.Item3);
            double[] loss = [0], residual = [0], curvature = [0];
            var family = new Likelihoods.NegativeBinomial(theta);
            family.Evaluate([y], [Math.Log(y) + distance], loss, residual);
            family.Curvature([y], [Math.Log(y) + distance], curvature);

            Assert.Equal(1, loss[0] / Integrate.GaussLegendre(Slope, 0, distance, 32), 1e-8);
            Assert.Equal(-1, residual[0] / Slope(distance), 1e-8);
            Assert.Equal(1, curvature[0] * 2e-4 / (Slope(distance + 1e-4) - Slope(distance - 1e-4)), 1e-6);

            double Slope(double d) => y * (Math.Exp(d) - 1) / (1 + y * Math.Exp(d) / theta);
        });

    [Fact]
    public void The_default_finds_theta_and_the_statuses()
    {
        int noise = 0;
        foreach ((double theta, double logMean) in new[] { (0.4, 1), (20, 3), (3, 14) })
        {
            Table table = Table.Simulate(1500, 7, 1, (x, random) =>
                Poisson.Sample(random, Gamma.Sample(random, theta, theta / Math.Exp(logMean + 0.5 * Table.Signal(x) + x[6]))));
            table = table with { X = [.. table.X.Select(x => x[..6])], Offsets = [.. table.X.Select(x => x[6])] };

            AdditiveModelParameters fit = table.Fit(Options());

            Assert.Equal(1, fit.NegativeBinomialTheta.Value / theta, 0.2);
            Assert.Equal([TermStatus.Linear, TermStatus.Nonlinear, TermStatus.Nonlinear], fit.Statuses()[..3]);
            Assert.Empty(fit.Warnings);
            noise += fit.Statuses()[3..].Count(status => status != TermStatus.Zero);
        }

        // Chance lets in about one in fifty.
        Assert.InRange(noise, 0, 1);
    }

    [Fact]
    public void Counts_that_vary_too_little_get_the_Poisson_fit()
    {
        Table table = Table.Simulate(500, 5, 1, (x, random) => Binomial.Sample(random, Math.Exp(0.25 * Table.Signal(x)) / 5, 12));
        var context = new LoggedContext();

        AdditiveModelParameters fit = table.Fit(OneStage(RegressionFamily.NegativeBinomial), context.ML);

        Assert.Null(fit.NegativeBinomialTheta);
        Assert.Contains(context.Infos, message => message.Contains("no more than Poisson", StringComparison.Ordinal));
        Assert.Equal(table.Fit(OneStage(RegressionFamily.Poisson)).LinkScores(table), fit.LinkScores(table));
        Assert.Empty(fit.Warnings);

        static GamselOptions OneStage(RegressionFamily family) => new() { Family = family, AdaptivePower = 0 };
    }

    [Fact]
    public void Rare_counts_with_weights_keep_no_noise()
    {
        AdditiveModelParameters[] fits = [.. Enumerable.Range(1, 3).Select(seed =>
        {
            Table table = Table.Simulate(1000, 10, seed, (x, random) =>
                Poisson.Sample(random, Exponential.Sample(random, Math.Exp(2.5 - 0.5 * Table.Signal(x)))));
            return (table with { Weights = [.. table.X.Select((_, i) => 1f + i % 4)] }).Fit(Options());
        })];

        Assert.All(fits, fit => Assert.Equal(TermStatus.Linear, fit.Terms[0].Status));
        Assert.InRange(fits.Sum(fit => fit.Statuses()[3..].Count(status => status != TermStatus.Zero)), 0, 1);
    }

    [Fact]
    public void One_count_among_zeros_gives_a_finite_fit()
    {
        Table table = Table.Regression(200, 3, 1) with { Y = [.. Enumerable.Range(0, 200).Select(i => i == 5 ? 40f : 0)] };

        ITransformer model = table.Train(Options());

        Assert.InRange(model.GetAdditiveModel().NegativeBinomialTheta.Value, 1e-6, 0.1);
        Assert.All(model.Scores(table), score => Assert.InRange(score, 0, 100));
    }

    [Fact]
    public void A_negative_label_is_refused() => Assert.Matches(
        "'Label'.*0 or more", Assert.ThrowsAny<Exception>(() => Table.Regression(50, 3, 1).Fit(Options())).Message);

    [Theory]
    [InlineData(RegressionFamily.NegativeBinomial, 0)]
    [InlineData(RegressionFamily.NegativeBinomial, double.PositiveInfinity)]
    [InlineData(RegressionFamily.Poisson, 2)]
    public void A_theta_out_of_range_or_place_is_refused(RegressionFamily family, double theta) => Assert.Contains(
        "NegativeBinomialTheta",
        Assert.ThrowsAny<ArgumentException>(
            () => new MLContext(1)
                .Regression.Trainers.Gamsel(new GamselOptions { Family = family, NegativeBinomialTheta = theta })).Message);

    private static GamselOptions Options() => new() { Family = RegressionFamily.NegativeBinomial };
}
