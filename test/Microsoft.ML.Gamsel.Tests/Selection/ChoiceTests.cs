namespace Microsoft.ML.Gamsel.Tests.Selection;

public class ChoiceTests
{
    [Theory]
    [InlineData(SelectionCriterion.Aic, false)]
    [InlineData(SelectionCriterion.Bic, false)]
    [InlineData(SelectionCriterion.Gcv, false)]
    [InlineData(SelectionCriterion.Cp, false)]
    [InlineData(SelectionCriterion.Aic, true)]
    [InlineData(SelectionCriterion.Bic, true)]
    [InlineData(SelectionCriterion.Cp, true)]
    public void A_criterion_is_its_formula_and_its_least_step_is_chosen(SelectionCriterion criterion, bool binary)
    {
        const double n = 200;
        Table table = binary ? Table.Classification(200, 6, 1) : Table.Regression(200, 6, 1);
        RegularizationPath path = table.Fit(new GamselOptions { Criterion = criterion, AdaptivePower = 0, PathLength = 15 }).Path;
        (double Deviance, double Df)[] steps = [.. path.DegreesOfFreedom.Select((df, step) =>
            (path.At(step).LinkScores(table).Zip(table.Y, (eta, y) => binary ? 2 * (Math.Log(1 + Math.Exp(eta)) - y * eta) : (y - eta) * (y - eta)).Average(), df))];
        (double deviance, double freedom) = steps.MinBy(step => step.Deviance / Math.Pow(1 - step.Df / n, 2));

        double[] expected = [.. steps.Select(step => criterion switch
        {
            SelectionCriterion.Gcv => step.Deviance / Math.Pow(1 - step.Df / n, 2),
            SelectionCriterion.Cp => step.Deviance + 2 * step.Df / n * (binary ? 1 : deviance / (1 - freedom / n)),
            _ => (binary ? step.Deviance : Math.Log(step.Deviance)) + (criterion == SelectionCriterion.Aic ? 2 : Math.Log(n)) * step.Df / n,
        })];

        Fitting.AssertClose(expected, path.ValidationLosses, 1e-8);
        Assert.Equal((Array.IndexOf(expected, expected.Min()), criterion.ToString()), (path.SelectedIndex, path.ValidationMeasure));
    }

    [Fact]
    public void A_rough_curve_does_not_let_the_noise_in()
    {
        Table table = Table.Regression(3000, 6, 1, noise: 0.5).WithColumn(1, (x, _) => MathF.Exp(3 * x));
        Assert.Equal([true, true, true, false, false, false], table.Fit().Statuses().Select(status => status != TermStatus.Zero));
    }

    [Fact]
    public void The_degrees_of_freedom_of_one_term_are_the_divergence_of_its_fit()
    {
        Table table = Table.Simulate(40, 1, 1, (x, random) => x[0] + x[0] * x[0] + Math.Sin(3 * x[0]) + 0.3 * random.Normal());
        Assert.All([0.3, 0.7], gamma =>
        {
            AdditiveModelParameters Fit(int row, float by) => (table with { Y = [.. table.Y.Select((y, i) => i == row ? y + by : y)] })
                .Fit(
                    new GamselOptions
                    {
                        Gamma = gamma,
                        Lambda = 0.1,
                        PathLength = 1,
                        BasisSize = 6,
                        DegreesOfFreedom = 5,
                        Tolerance = 1e-10,
                    });
            double divergence = Enumerable.Range(0, 40)
                .Sum(i => (Fit(i, 0.02f).LinkScores(table)[i] - Fit(i, -0.02f).LinkScores(table)[i]) / 0.04);
            Assert.Equal(divergence, Fit(0, 0).Path.DegreesOfFreedom[^1], 1e-3);
        });
    }

    [Fact]
    public void The_one_standard_error_rule_takes_the_first_step_within_it()
    {
        RegularizationPath path = Table.Regression(200, 6, 1)
            .Fit(new GamselOptions { Rule = SelectionRule.OneStandardError, AdaptivePower = 0 })
            .Path;
        List<double> curve = [.. path.ValidationLosses];
        int best = curve.IndexOf(curve.Min());

        Assert.Equal(curve.FindIndex(loss => loss <= curve[best] + path.ValidationStandardErrors[best]), path.SelectedIndex);
        Assert.InRange(path.SelectedIndex, 1, best - 1);
    }

    [Fact]
    public void Adaptive_stages_do_not_leak_held_out_labels()
    {
        // Weights shared by the folds would know which of the noise features happen to fit the held-out rows, and would beat the true model.
        double[] gains = [.. Enumerable.Range(1, 6).Select(seed =>
        {
            Table table = Table.Simulate(80, 200, seed, (x, random) => 2 * x[0] + random.Normal());
            RegularizationPath path = table.Fit(new GamselOptions { AdaptivePower = 1, BasisSize = 1, PathLength = 20 }).Path;
            return path.ValidationLosses.Min() / table.Y.Select((y, i) => Math.Pow(y - 2 * table.X[i][0], 2)).Average();
        })];
        Assert.InRange(gains.Average(), 0.97, 1.25);
    }

    [Fact]
    public void The_adaptive_stage_drops_noise_and_keeps_lines_straight()
    {
        Table table = Table.Regression(1000, 12, 1, noise: 0.7);
        TermStatus[] truth = [TermStatus.Linear, TermStatus.Nonlinear, TermStatus.Nonlinear, .. new TermStatus[9]];

        Assert.Equal(truth, table.Fit(new GamselOptions { AdaptivePower = 2, Rule = SelectionRule.OneStandardError }).Statuses());
        Assert.NotEqual(truth, table.Fit(new GamselOptions { AdaptivePower = 0 }).Statuses());
    }
}
