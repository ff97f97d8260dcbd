using CsCheck;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Microsoft.ML.Gamsel.Tests.Evidence;
using Xunit.Abstractions;

namespace Microsoft.ML.Gamsel.Tests.Losses;

public class QuantileTests(ITestOutputHelper output)
{
    [Fact]
    public void With_no_penalty_lines_and_levels_match_quantreg() => Assert.All(FamilyReference.Stored.Quantiles, expected =>
    {
        Table table = FamilyReference.Stored.With(FamilyReference.Stored.Amounts);
        GamselOptions options = FamilyReference.Linear(RegressionFamily.Quantile);
        options.QuantileLevel = expected.Level;

        AdditiveModelParameters fit = table.Fit(options);

        double errors = FamilyReference.CoefficientsOf(fit)
            .Select((own, j) => Math.Abs(own - expected.Coefficients[j]) / expected.Errors[j])
            .Max();
        double excess = Pinball(table, fit, expected.Level) / expected.Loss - 1;
        output.WriteLine($"Level {expected.Level}: {errors:F2} standard errors, and a loss {excess:P3} above the least");
        Assert.InRange(errors, 0, 0.5);
        Assert.InRange(excess, 0, 0.002);
        Assert.Empty(fit.Warnings);
        Assert.Equal(expected.Level, fit.QuantileLevel);
    });

    [Fact]
    public void The_loss_is_the_pinball_loss_of_a_label_with_logistic_noise() =>
        Gen.Select(Gen.Double[0.01, 0.99], Gen.Double[0.1, 3], Gen.Double[-8, 8]).Check(20, sample =>
        {
            (double level, double width, double r) = sample;
            double[] loss = [0], residual = [0];
            new Likelihoods.Quantile(level, width, scale: 2).Evaluate([r + 1], [1], loss, residual);

            double best = -width * Math.Log(level / (1 - level));
            Assert.Equal(2 * (Averaged(r) - Averaged(best)), loss[0], 1e-7);
            Assert.Equal(2 * (Averaged(r + 1e-3) - Averaged(r - 1e-3)) / 2e-3, residual[0], 1e-4);

            double Averaged(double center) =>
                Integrate.GaussLegendre(u => level * u * Logistic.PDF(center, width, u), 0, 10 + 30 * width, 512)
                + Integrate.GaussLegendre(u => (level - 1) * u * Logistic.PDF(center, width, u), -10 - 30 * width, 0, 512);
        });

    [Theory]
    [InlineData(0.05, false)]
    [InlineData(0.5, true)]
    [InlineData(0.95, true)]
    public void Heteroscedastic_labels_are_covered_and_get_their_statuses(double level, bool isSkewed)
    {
        Table table = Spreading(3000, 1, isSkewed), unseen = Spreading(20_000, 2, isSkewed);

        AdditiveModelParameters fit = isSkewed
            ? table.Sample(new SpikeSlabOptions { Family = RegressionFamily.Quantile, QuantileLevel = level, NumberOfSweeps = 300 })
            : table.Fit(Options(level));

        Assert.Equal(level, Coverage(unseen, fit), 0.02);
        Assert.Equal(level, Coverage(unseen.Take(Enumerable.Range(0, unseen.Rows).Where(i => unseen.X[i][3] < 0)), fit), 0.03);
        Assert.Equal(
            [TermStatus.Linear, TermStatus.Nonlinear, TermStatus.Nonlinear, TermStatus.Linear, TermStatus.Zero, TermStatus.Zero],
            fit.Statuses());
        Assert.Empty(fit.Warnings);
    }

    [Fact]
    public void A_tail_of_a_dozen_rows_is_not_chased()
    {
        Table unseen = Spreading(5000, 9, isSkewed: false);
        AdditiveModelParameters[] fits = [.. Enumerable.Range(1, 8).Select(seed =>
            Spreading(250, seed, isSkewed: false)
                .Sample(new SpikeSlabOptions { Family = RegressionFamily.Quantile, QuantileLevel = 0.05 }))];

        Assert.Equal(0.05, fits.Average(fit => Coverage(unseen, fit)), 0.02);

        // Of 16. About one in ten is kept, and over half are once the fit follows single rows.
        Assert.InRange(fits.Sum(fit => fit.Kept()[4..].Count(kept => kept)), 0, 3);
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.5)]
    public void A_quantile_that_is_always_zero_is_exactly_zero(double level)
    {
        Table table = Table.Simulate(500, 4, 1, (x, random) => random.NextDouble() < 0.7 ? 0 : Math.Exp(x[0] + random.Normal()));

        AdditiveModelParameters fit = table.Fit(Options(level));

        Assert.All(fit.LinkScores(table), score => Assert.Equal(0, score));
        Assert.Empty(fit.Warnings);
    }

    [Theory]
    [InlineData(-60)]
    [InlineData(40)]
    public void The_unit_of_the_label_changes_nothing(int exponent)
    {
        Table table = Messy.Simulate("Quantile", 200, 1) with { Offsets = null };
        Table rescaled = table with { Y = [.. table.Y.Select(y => MathF.ScaleB(y, exponent))] };

        AdditiveModelParameters expected = table.Fit(Options(0.8)), actual = rescaled.Fit(Options(0.8));

        Assert.Equal(expected.Statuses(), actual.Statuses());
        Fitting.AssertClose(expected.LinkScores(table), actual.LinkScores(table).Select(score => Math.ScaleB(score, -exponent)), 1e-3);
    }

    [Fact]
    public void Wild_labels_pull_no_harder_than_other_high_ones()
    {
        Table clean = Table.Regression(400, 4, 1, noise: 0.5), truth = Table.Regression(300, 4, 2, noise: 0);
        Table dirty = clean with { Y = [.. clean.Y.Select((y, i) => i % 100 == 0 ? 1e30f : y)] };

        AdditiveModelParameters fit = dirty.Fit(Options(0.5));

        Assert.InRange(Math.Sqrt(truth.Y.Zip(fit.LinkScores(truth), (y, score) => Math.Pow(y - score, 2)).Average()), 0, 0.2);
        Assert.Empty(fit.Warnings);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(40)]
    public void A_constant_label_is_its_own_quantile(int rows)
    {
        Table table = Table.Simulate(rows, 2, 1, (_, _) => 7);
        Assert.All(table.Train(Options(0.9)).Scores(table), score => Assert.Equal(7, score));
    }

    [Fact]
    public void A_level_that_the_rows_do_not_reach_is_warned_of() =>
        Assert.Matches("^QuantileLevel is 0.999, .* 60 rows", Assert.Single(Table.Regression(60, 3, 1).Fit(Options(0.999)).Warnings));

    [Fact]
    public void Backfitting_converges_in_a_tail()
    {
        var ml = new MLContext(1);
        var options = new SpamOptions { Family = RegressionFamily.Quantile, QuantileLevel = 0.05, Smoother = SmootherKind.SmoothingSpline };

        AdditiveModelParameters fit = ml.Regression.Trainers.Spam(options)
            .Fit(Spreading(600, 1, isSkewed: false).View(ml))
            .GetAdditiveModel();

        Assert.Empty(fit.Warnings);
        Assert.Equal(0.05, Coverage(Spreading(5000, 2, isSkewed: false), fit), 0.02);
    }

    [Theory]
    [InlineData(RegressionFamily.Quantile, 0)]
    [InlineData(RegressionFamily.Quantile, 95)]
    [InlineData(RegressionFamily.Quantile, double.NaN)]
    [InlineData(RegressionFamily.Gaussian, 0.9)]
    public void A_level_out_of_range_or_place_is_refused(RegressionFamily family, double level) => Assert.Contains(
        "QuantileLevel",
        Assert.ThrowsAny<ArgumentException>(() =>
            new MLContext(1).Regression.Trainers.Gamsel(new GamselOptions { Family = family, QuantileLevel = level })).Message);

    private static GamselOptions Options(double level) => new() { Family = RegressionFamily.Quantile, QuantileLevel = level };

    // Feature 3 sets the spread, which varies ninefold.
    private static Table Spreading(int rows, int seed, bool isSkewed) => Table.Simulate(rows, 6, seed, (x, random) =>
        Table.Signal(x) + (1 + 0.4 * x[3]) * (isSkewed ? Exponential.Sample(random, 1) : random.Normal()));

    private static double Coverage(Table table, AdditiveModelParameters fit) =>
        table.Y.Zip(fit.LinkScores(table), (y, score) => y <= score ? 1.0 : 0).Average();

    private static double Pinball(Table table, AdditiveModelParameters fit, double level) =>
        fit.LinkScores(table).Select((score, i) =>
            table.Weight(i) * (table.Y[i] - score) * (table.Y[i] < score ? level - 1 : level)).Sum() / table.Weights.Sum();
}
