namespace Microsoft.ML.Gamsel.Tests.Tables;

public class FeatureOptionTests
{
    private static readonly Table Plain = Table.Regression(300, 4, 1, noise: 0.3) with { Names = ["line", "wave", "bowl", "noise"] };

    [Theory]
    [InlineData(0.0)]
    [InlineData(2.0)]
    [InlineData(null)]
    public void A_kept_feature_is_in_every_step_and_its_line_is_not_shrunk(double? power)
    {
        AdditiveModelParameters fit = Plain.Fit(
            new GamselOptions { AdaptivePower = power, Features = [new() { Name = "noise", AlwaysKeep = true }] });

        Assert.All(fit.Path.Lambdas, (_, step) => Assert.NotEqual(TermStatus.Zero, fit.Path.At(step).Term("noise").Status));
        Assert.Equal([TermStatus.Zero, TermStatus.Zero, TermStatus.Zero, TermStatus.Linear], fit.Path.At(0).Statuses());
        Assert.Equal(
            MathNet.Numerics.Fit.Line([.. Plain.X.Select(x => (double)x[3])], [.. Plain.Y.Select(y => (double)y)]).B,
            fit.Path.At(0).Term("noise").Slope,
            1e-7);
    }

    [Theory]
    [InlineData(Messy.Binary)]
    [InlineData("Poisson")]
    public void Kept_levels_are_in_every_step_and_finite_even_with_one_outcome(string loss)
    {
        Table table = Messy.Simulate(loss, 200, 1);
        table = table with { Y = [.. table.Y.Select((y, i) => table.X[i][5] == 2 ? 0 : y)] };
        AdditiveModelParameters fit = table.Fit(
            new GamselOptions
            {
                Family = Messy.Options(loss).Family,
                Features = [new() { Index = 5, Categorical = true, AlwaysKeep = true }],
            });

        Assert.DoesNotContain(false, fit.Path.Converged);
        Assert.All(fit.Path.Lambdas, (_, step) => Assert.InRange(fit.Path.At(step).Terms[5].Evaluate(2), -15, -0.05));
    }

    [Fact]
    public void A_feature_can_be_held_to_a_line_or_left_out()
    {
        AdditiveModelParameters fit = Plain.Fit(
            new GamselOptions { Features = [new() { Name = "wave", AtMostLinear = true }, new() { Index = 0, Exclude = true }] });

        Assert.Equal((null, null), (fit.Term("line").EntryStep, fit.Term("wave").BendStep));
        Assert.Equal(
            [TermStatus.Zero, TermStatus.Linear, TermStatus.Nonlinear],
            Fit(new() { Name = "wave", AtMostLinear = true }, new() { Index = 0, Exclude = true }).Statuses()[..3]);
    }

    [Fact]
    public void Numbers_can_be_levels()
    {
        Table table = Plain.WithColumn(3, (_, i) => i % 3 * 2.5f);
        table = table with { Y = [.. table.Y.Select((y, i) => y + (i % 3 == 1 ? 3 : 0))] };
        ShapeFunction term = table.Fit(new GamselOptions { Features = [new() { Index = 3, Categorical = true }] }).Terms[3];

        Assert.Equal(["0", "2.5", "5"], term.Levels.Select(level => level.Name));
        Assert.All(
            [(0, -1), (2.5, 2), (5, -1)],
            ((double X, double Effect) level) => Assert.Equal(level.Effect, term.Evaluate(level.X), 0.1));
        Assert.Equal(0, term.Evaluate(1));
    }

    [Fact]
    public void A_feature_has_its_own_size_and_degrees_of_freedom()
    {
        AdditiveModelParameters fit = Fit(
            new() { Index = 0, BasisSize = 3, DegreesOfFreedom = 10 },
            new() { Index = 1, DegreesOfFreedom = 4.5 },
            new() { Index = 2, DegreesOfFreedom = 1 });
        Assert.All([3, 4.5, 1, 9], (expected, j) => Assert.Equal(expected, fit.Terms[j].DegreesOfFreedom, 1e-6));
    }

    [Fact]
    public void A_curve_changes_its_third_derivative_only_at_its_own_knots()
    {
        ShapeFunction wave = Fit(new FeatureOptions { Name = "wave", Knots = [0.5, -1, 99] }).Term("wave");
        double Fourth(double x) =>
            wave.Evaluate(x - 0.2) - 4 * wave.Evaluate(x - 0.1) + 6 * wave.Evaluate(x) - 4 * wave.Evaluate(x + 0.1)
                + wave.Evaluate(x + 0.2);

        Assert.All([-1.7, -1.25, -0.75, -0.4, 0, 0.25, 0.75, 1.1, 1.5], x => Assert.Equal(0, Fourth(x), 1e-10));
        Assert.All([-1, 0.5], x => Assert.InRange(Math.Abs(Fourth(x)), 1e-4, 1));
    }

    [Fact]
    public void A_penalty_weight_divides_the_lambda_at_which_a_feature_enters()
    {
        Table alone = Plain with { X = [.. Plain.X.Select(x => new[] { x[2] })], Names = null };
        double Entry(double weight) =>
            alone.Fit(new GamselOptions { NumberOfFolds = 0, Features = [new() { Index = 0, PenaltyWeight = weight }] })
                .Path.Lambdas[0];

        Assert.Equal(4, Entry(1) / Entry(4), 1e-9);
        Assert.Equal(
            TermStatus.Nonlinear,
            Plain.Fit(new GamselOptions { Features = [new() { Name = "noise", PenaltyWeight = 0 }] })
                .Path.At(0)
                .Term("noise")
                .Status);
    }

    [Fact]
    public void Shapes_go_on_as_lines_or_stay_flat()
    {
        AdditiveModelParameters linear = Fit(), mixed = Fit(
            new() { Name = "line", AtMostLinear = true, Extrapolation = Extrapolation.Flat },
            new() { Name = "bowl", Extrapolation = Extrapolation.Flat });
        ShapeFunction bowl = linear.Term("bowl");

        Assert.All([(bowl.Maximum, 1), (bowl.Minimum, -1)], ((double At, int Outward) end) =>
        {
            double slope = (bowl.Evaluate(end.At) - bowl.Evaluate(end.At - 1e-5 * end.Outward)) / 1e-5;
            Assert.InRange(slope, 2, 5);
            Assert.Equal(bowl.Evaluate(end.At) + 10 * slope, bowl.Evaluate(end.At + 10 * end.Outward), 1e-5);
        });
        Assert.All([mixed.Term("line"), mixed.Term("bowl")], term =>
            Assert.Equal((term.Evaluate(term.Minimum), term.Evaluate(term.Maximum)), (term.Evaluate(-50), term.Evaluate(1e30))));
        Assert.NotEqual(mixed.Term("wave").Evaluate(5), mixed.Term("wave").Evaluate(6));
    }

    private static AdditiveModelParameters Fit(params FeatureOptions[] features) =>
        Plain.Fit(new GamselOptions { Lambda = 0, PathLength = 3, BasisSize = 10, DegreesOfFreedom = 9, Features = features });
}
