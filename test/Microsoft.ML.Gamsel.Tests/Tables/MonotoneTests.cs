using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Tests.Solver;

namespace Microsoft.ML.Gamsel.Tests.Tables;

public class MonotoneTests
{
    [Theory]
    [MemberData(nameof(Messy.Losses), MemberType = typeof(Messy))]
    public void Shapes_hold_their_direction_everywhere_at_every_step(string loss)
    {
        // A wave with missing values, a bowl, a heavy tail, mostly zeros, and a line that is asked to go the wrong way.
        (int Slot, int Sign)[] held = [(1, 1), (2, -1), (3, 1), (4, 1), (0, -1)];
        AdditiveModelParameters Fit(double power) => Messy.Simulate(loss, 400, 1).Fit(new GamselOptions
        {
            AdaptivePower = power,
            Family = Messy.Options(loss).Family,
            PathLength = 12,
            NumberOfFolds = 0,
            Features =
            [
                .. held.Select(
                    own => new FeatureOptions
                    {
                        Index = own.Slot,
                        Monotonicity = own.Sign > 0 ? Monotonicity.Increasing : Monotonicity.Decreasing,
                    }),
            ],
        });

        AdditiveModelParameters plain = Fit(0);
        Assert.All([1, 2, 3], slot => Assert.NotNull(plain.Terms[slot].BendStep));
        Assert.All([plain.Path, Fit(1).Path], path =>
        {
            Assert.DoesNotContain(false, path.Converged);
            Assert.All(path.Lambdas, (_, step) => Assert.All(held, own => AssertMonotone(path.At(step).Terms[own.Slot], own.Sign)));
        });
    }

    [Theory]
    [InlineData("Gaussian", 1, 0.4)]
    [InlineData("Gaussian", -1, 0.8)]
    [InlineData(Messy.Binary, 1, 0.4)]
    [InlineData("Poisson", -1, 0.2)]
    public void The_constrained_fit_is_optimal(string loss, int sign, double gamma)
    {
        Table table = Table.Simulate(
            300,
            2,
            1,
            (x, random) => Messy.Draw(
                loss,
                sign * (0.5 * x[0] + 0.6 * Math.Sin(3 * x[0])) + 0.3 * x[1],
                random)) with
        { IsBinary = loss == Messy.Binary };
        GamselOptions options = Messy.Options(loss, options =>
            (options.Gamma, options.BasisSize, options.DegreesOfFreedom, options.MinimumLambdaRatio, options.Features) =
            (gamma, 9, 8, 0.001, [new() { Index = 0, Monotonicity = sign > 0 ? Monotonicity.Increasing : Monotonicity.Decreasing }]));
        RegularizationPath path = table.Fit(options).Path;
        var objective = new Objective(table, options);
        CurveBasis basis = objective.Bases[0].Curve;

        // On each piece the derivative is a parabola, and the constraint is on its middle Bezier control point.
        double[] knots = basis.Pieces.Breaks;
        double Slope(int k, double x) => (Objective.Row(basis, x + 1e-5)[k] - Objective.Row(basis, x - 1e-5)[k]) / 2e-5;
        Matrix<double> conditions = Matrix<double>.Build.Dense(basis.Size, basis.Size, (piece, k) =>
            sign * (2 * Slope(k, (knots[piece] + knots[piece + 1]) / 2) - (Slope(k, knots[piece]) + Slope(k, knots[piece + 1])) / 2));
        int binding = 0;
        foreach (int step in Enumerable.Range(0, path.Lambdas.Count).Where(step => path.At(step).Terms[0].Status == TermStatus.Nonlinear))
        {
            (double[] c, double[] g) = objective.Curve(path.At(step).Terms[0], objective.Residuals(path.At(step)));
            double Penalty(int k, double by) =>
                objective.Penalty(basis, [.. c.Select((value, at) => at == k ? value + by : value)], path.Lambdas[step]);
            Vector<double> multipliers = conditions.Transpose()
                .Solve(Vector<double>.Build.Dense(c.Length, k => (Penalty(k, 1e-7) - Penalty(k, -1e-7)) / 2e-7 - g[k]));

            // Neither a slope nor its multiplier is negative, and one of the two is 0.
            Assert.All((conditions * Vector<double>.Build.Dense(c)).Zip(multipliers), pair =>
                Assert.Equal(0, Math.Min(pair.First, pair.Second), 1e-6));
            binding += multipliers.Count(multiplier => multiplier > 1e-4);
        }

        Assert.InRange(binding, 2, 100);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_monotone_truth_is_recovered_with_or_without_a_basis_transformer(bool heavyTail)
    {
        var ml = new MLContext(1);
        Table clean = Table.Simulate(400, 2, 1, (x, random) => Math.Tanh(2 * x[0]) + 0.2 * random.Normal()), table = heavyTail
            ? clean.WithColumn(0, (x, _) => MathF.Exp(3 * x))
            : clean;
        var options = new GamselOptions { Features = [new() { Index = 0, Monotonicity = Monotonicity.Increasing }] };
        ITransformer expanded = ml.Transforms.SplineBasis("Features", options: options)
            .Append(ml.Regression.Trainers.Gamsel(options))
            .Fit(table.View(ml));

        Assert.All([table.Train(options), expanded], model =>
        {
            AssertMonotone(model.GetAdditiveModel().Terms[0], 1);
            Assert.InRange(
                Math.Sqrt(model.Scores(table).Select((score, i) => Math.Pow(score - Math.Tanh(2 * clean.X[i][0]), 2)).Average()),
                0,
                0.07);
        });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_feature_that_only_goes_the_wrong_way_has_no_effect(bool atMostLinear)
    {
        Table table = Table.Simulate(200, 2, 1, (x, random) => x[1] - 2 * x[0] + 0.1 * random.Normal());
        AdditiveModelParameters fit = table.Fit(
            new GamselOptions
            {
                Features = [new() { Index = 0, Monotonicity = Monotonicity.Increasing, AtMostLinear = atMostLinear }],
            });

        Assert.Null(fit.Terms[0].EntryStep);
        Assert.Equal(1, fit.Terms[1].Slope, 0.4);
    }

    private static void AssertMonotone(ShapeFunction term, int sign)
    {
        double[] grid =
        [
            .. Enumerable.Range(-600, 1201).Select(i => Math.Sinh(i / 100.0)).Concat([-1e30, -1e12, -1e6, 1e6, 1e12, 1e30]).Order(),
        ];
        double[] effects = [.. grid.Select(x => sign * term.Evaluate(x))];
        Assert.DoesNotContain(effects.Zip(effects.Skip(1), grid), pair => pair.Second < pair.First - 1e-9);
    }
}
