using CsCheck;
using Microsoft.ML.Gamsel.Selection;
using Xunit.Abstractions;

namespace Microsoft.ML.Gamsel.Tests.Solver;

public class OptimalityTests(ITestOutputHelper output)
{
    // Rows keep their place on a compressed axis in single precision, which bounds what can be recomputed.
    private const double Allowed = 2e-6;

    [Theory]
    [MemberData(nameof(Messy.Losses), MemberType = typeof(Messy))]
    public void The_conditions_hold_along_the_path(string loss) => Gen.Select(
        Gen.Int[0, 9999],
        Gen.Int[60, 250],
        Gen.Double[0.15, 0.85],
        Gen.Bool).Check(4, sample =>
    {
        (int seed, int rows, double gamma, bool gram) = sample;
        AssertOptimal(
            Messy.Simulate(loss, rows, seed),
            Messy.Options(loss, options => (options.Gamma, options.Route) = (gamma, gram ? Route.Gram : Route.Residual)),
            Allowed);
    });

    [Theory]
    [MemberData(nameof(Messy.Losses), MemberType = typeof(Messy))]
    public void They_hold_to_the_default_tolerance(string loss) =>
        AssertOptimal(
            Messy.Simulate(loss, 200, 1),
            Messy.Options(loss, options => options.Tolerance = new GamselOptions().Tolerance),
            2 * new GamselOptions().Tolerance);

    [Theory]
    [InlineData("Gaussian")]
    [InlineData(Messy.Binary)]
    public void They_hold_with_far_more_features_than_rows(string loss)
    {
        Table table = Table.Simulate(60, 300, 1, (x, random) =>
            Messy.Draw(loss, 2 * x[2] * x[2] - 2 + x[0], random)) with
        { IsBinary = loss == Messy.Binary };
        AssertOptimal(table, Messy.Options(loss, options => (options.Features, options.PathLength) = ([], 5)), Allowed);
    }

    // Short steps and enough rows let the safe screen clear most groups, and gamma decides whether lines or curves enter.
    [Theory]
    [InlineData(0.4)]
    [InlineData(0.8)]
    public void They_hold_where_groups_are_screened(double gamma)
    {
        Table table = Table.Regression(150, 200, 1) with { Weights = [.. Enumerable.Range(0, 150).Select(i => 1f + i % 5)] };
        AssertOptimal(
            table,
            Messy.Options("Gaussian", options =>
                (options.Features, options.Gamma, options.PathLength, options.MinimumLambdaRatio) = ([], gamma, 20, 0.15)),
            Allowed);
    }

    [Theory]
    [InlineData("Gaussian")]
    [InlineData("Poisson")]
    public void They_hold_with_too_many_levels_for_a_Hessian(string loss)
    {
        Table table = Messy.Simulate(loss, 600, 1).WithColumn(5, (_, i) => i / 2);
        table = table with { Y = [.. table.Y.Select((y, i) => y + 3 * (i / 2 % 3))] };
        Assert.Equal(
            TermStatus.Categorical,
            AssertOptimal(table, Messy.Options(loss, options => (options.Route, options.PathLength) = (Route.Residual, 4)), Allowed)
                .Terms[5].Status);
    }

    [Fact]
    public void They_hold_for_pseudo_splines() => AssertOptimal(Table.Regression(150, 4, 1), new GamselOptions
    {
        Basis = BasisKind.PseudoSpline,
        BasisSize = 4,
        DegreesOfFreedom = 3.5,
        NumberOfFolds = 0,
        PathLength = 8,
        Tolerance = 1e-9,
    }, Allowed);

    [Fact]
    public void The_check_fails_for_another_objective()
    {
        Table table = Messy.Simulate("Gaussian", 200, 1);
        AdditiveModelParameters fit = table.Fit(Messy.Options("Gaussian"));
        Assert.InRange(new Objective(table, Messy.Options("Gaussian", options => options.Gamma = 0.39)).Violation(fit), 10 * Allowed, 1);
        Assert.InRange(
            new Objective(table, Messy.Options("Gaussian", options => options.DegreesOfFreedom = 4.9)).Violation(fit),
            10 * Allowed,
            1);
    }

    [Fact]
    public void A_parabola_on_symmetric_values_starts_from_the_empty_model()
    {
        float[][] x = [.. Enumerable.Range(-50, 101).Select(i => new[] { i / 16f })];
        var table = new Table(x, [.. x.Select(row => row[0] * row[0])]);
        RegularizationPath path = table.Fit(new GamselOptions { NumberOfFolds = 0 }).Path;

        Assert.Equal(TermStatus.Zero, path.At(0).Terms[0].Status);
        Assert.Equal(0, path.DevianceExplained[0], 1e-12);
        Assert.Equal(TermStatus.Nonlinear, table.Fit(new GamselOptions { Lambda = 0.999 * path.Lambdas[0] }).Terms[0].Status);
        Assert.InRange(path.DevianceExplained[1], 0.01, 0.4);
        Assert.InRange(path.DevianceExplained[^1], 0.999, 1);
    }

    private AdditiveModelParameters AssertOptimal(Table table, GamselOptions options, double allowed)
    {
        AdditiveModelParameters fit = table.Fit(options);
        var objective = new Objective(table, options);
        double worst = fit.Path.Lambdas.Select((_, step) => objective.Violation(fit.Path.At(step))).Max();
        output.WriteLine($"Worst violation {worst:G2}");

        Assert.InRange(worst, 0, allowed);
        Assert.DoesNotContain(false, fit.Path.Converged);
        Assert.All(fit.Path.At(0).Statuses(), status => Assert.Equal(TermStatus.Zero, status));
        Assert.Contains(TermStatus.Nonlinear, fit.Statuses());
        return fit;
    }
}
