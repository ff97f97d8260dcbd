using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace Microsoft.ML.Gamsel.Tests.Penalties;

/// <summary>Each objective is written out from raw data, as a loss plus functions of norms, and the fit must meet its optimality conditions.</summary>
public class ObjectiveTests
{
    [Theory]
    [InlineData("Pam1", false)]
    [InlineData("Pam1", true)]
    [InlineData("Scad", false)]
    [InlineData("Scad", true)]
    [InlineData("Mcp", false)]
    [InlineData("Mcp", true)]
    [InlineData("SparsitySmoothness", false)]
    [InlineData("SparsitySmoothness", true)]
    [InlineData("Cosso", false)]
    [InlineData("Cosso", true)]
    public void Every_step_of_a_path_is_optimal(string method, bool isBinary) =>
        Gen.Int[0, 1000].Check(3, seed =>
        {
            Table table = PenaltyFitting.Uneven(seed, isBinary);
            AdditiveTrainerOptions options = Options(method).Exact(null);
            (options.NumberOfFolds, options.PathLength, options.MinimumLambdaRatio) = (0, 8, 0.01);
            RegularizationPath path = options.FitTo(table).Path;
            Assert.All(path.Converged, Assert.True);
            Assert.All(path.Lambdas.Index(), step =>
                Assert.InRange(Violation(path.At(step.Index), table, Norms(method, table, step.Item)), 0, 1e-6));

            // The path starts where the empty model stops being optimal.
            Assert.InRange(Violation(path.At(0), table, Norms(method, table, 0.99 * path.Lambdas[0])), 1e-5, 1);
        });

    [Fact]
    public void The_adaptive_COSSO_divides_by_the_squared_sizes_at_a_step_of_the_stage_before()
    {
        Table table = PenaltyFitting.Uneven(4, false);
        RegularizationPath before = new SpamOptions
        {
            Penalty = SpamPenalty.Cosso,
            Criterion = SelectionCriterion.Bic,
            AdaptivePower = 1,
        }.Exact(null).FitTo(table).Path;
        AdditiveModelParameters model = PenaltyFitting.Options("AdaptiveCosso").Exact(1e-4).FitTo(table);
        Vector<double> w = PlainSpline.Shares(table), y = Vector<double>.Build.Dense(table.Rows, i => table.Y[i]);
        double variance = w * (y - w * y).PointwisePower(2);
        Norm[] norms = Norms("Cosso", table, 1e-4);
        Assert.Single(Enumerable.Range(0, before.Lambdas.Count), step =>
            Violation(model, table, [.. norms.Select(norm => Weighted(norm, before.At(step)))]) < 1e-6);
        Assert.All(model.Statuses()[..3], status => Assert.Equal(TermStatus.Nonlinear, status));

        Norm Weighted(Norm norm, AdditiveModelParameters pilot)
        {
            double weight = Math.Min(variance / (w * PlainSpline.Effect(pilot, table, norm.Feature).PointwisePower(2)), 1e12);
            return norm with { Penalty = t => weight * norm.Penalty(t) };
        }
    }

    [Fact]
    public void Pam2_is_a_lasso_on_the_label_plus_curves_on_the_least_squares_residual()
    {
        const double Lambda = 0.02;
        Table table = PenaltyFitting.Uneven(2, false);
        AdditiveModelParameters model = new PamOptions { Variant = PamVariant.Pam2, SlopeWeight = 4 }.Exact(Lambda).FitTo(table);
        Norm[] norms = Norms("Pam1", table, Lambda), lines =
            [.. norms.Where(norm => norm.Columns.ColumnCount == 1)], curves = [.. norms.Except(lines)];
        Vector<double> w = PlainSpline.Shares(table), y = Vector<double>.Build.Dense(table.Rows, i => table.Y[i]);
        y -= w * y;
        Matrix<double> x = Matrix<double>.Build.DenseOfColumnVectors(lines.Select(norm => norm.Columns.Column(0)));

        Assert.InRange(Violation(model, table, lines, y - Sum(lines)), 0, 1e-5);
        Assert.InRange(Violation(model, table, curves, y - x * PlainSpline.Project(table, x, y) - Sum(curves)), 0, 1e-5);
        Assert.Equal(w * Vector<double>.Build.Dense(table.Rows, i => table.Y[i]), model.Bias, 1e-6);

        Vector<double> Sum(Norm[] parts) => parts.Select(norm => norm.Columns * norm.Coefficients(model, table)).Aggregate((a, b) => a + b);
    }

    private static AdditiveTrainerOptions Options(string method) => method switch
    {
        "Pam1" => new PamOptions { SlopeWeight = 4 },
        "SparsitySmoothness" => new SpamOptions { Penalty = SpamPenalty.SparsitySmoothness, Smoothness = 0.05 },
        _ => PenaltyFitting.Options(method),
    };

    private static Norm[] Norms(string method, Table table, double lambda)
    {
        Vector<double> w = PlainSpline.Shares(table);
        double mean = w * Vector<double>.Build.Dense(table.Rows, i =>
            table.Y[i]), h = table.IsBinary ? mean * (1 - mean) : 1, prior = table.IsBinary ? 0.1 / table.Rows : 0;
        return [.. Enumerable.Range(0, table.Features).SelectMany(IEnumerable<Norm> (j) =>
        {
            var s = new PlainSpline(table, j);
            Matrix<double> size = s.Columns.TransposeThisAndMultiply(s.Columns.MapIndexed((i, _, value) => value * w[i]));
            return method switch
            {
                "Pam1" =>
                [
                    new(j, s.Line, Matrix<double>.Build.DenseIdentity(1), t => 4 * lambda * t),
                    new(j, s.Curves, s.CurveBending, t => lambda * t),
                ],
                "Scad" => [new(j, s.Columns, size, t => Scad(h * t) / h + prior * t * t / 2)],
                "Mcp" => [new(j, s.Columns, size, t => Mcp(h * t) / h + prior * t * t / 2)],
                "SparsitySmoothness" => [new(j, s.Columns, size + 0.05 * Math.Pow(s.Deviation, 3) * s.Bending, t => lambda * t)],
                _ => [new(j, s.Columns, s.Rises.OuterProduct(s.Rises) + Math.Pow(s.Range, 3) * s.Bending, t => lambda * t)],
            };
        })];

        double Scad(double t) =>
            t <= lambda ? lambda * t : t < 3.7 * lambda ? (7.4 * lambda * t - t * t - lambda * lambda) / 5.4 : 4.7 * lambda * lambda / 2;
        double Mcp(double t) => t < 3 * lambda ? lambda * t - t * t / 6 : 1.5 * lambda * lambda;
    }

    // The largest distance of the loss's gradient from the penalty's subgradients, in the dual of each norm.
    private static double Violation(AdditiveModelParameters model, Table table, Norm[] norms, Vector<double> residuals = null)
    {
        double[] eta = model.LinkScores(table);
        residuals ??= Vector<double>.Build.Dense(table.Rows, i => table.Y[i] - (table.IsBinary ? 1 / (1 + Math.Exp(-eta[i])) : eta[i]));
        Vector<double> weighted = residuals.PointwiseMultiply(PlainSpline.Shares(table));
        return norms.Select(norm =>
        {
            Vector<double> theta = norm.Coefficients(model, table), gradient = weighted * norm.Columns;
            double t = Math.Sqrt(theta * (norm.Metric * theta)), slope = (norm.Penalty(t + 1e-8) - norm.Penalty(t)) / 1e-8;
            return t < 1e-6 ? Math.Max(Dual(gradient) - slope, 0) : Dual(gradient - slope / t * (norm.Metric * theta));

            double Dual(Vector<double> g) => Math.Sqrt(g * norm.Metric.Solve(g));
        }).Append(Math.Abs(weighted.Sum())).Max();
    }

    /// <summary>The penalty Penalty(sqrt(theta' Metric theta)) on the coefficients theta of some of a feature's columns.</summary>
    private sealed record Norm(int Feature, Matrix<double> Columns, Matrix<double> Metric, Func<double, double> Penalty)
    {
        public Vector<double> Coefficients(AdditiveModelParameters model, Table table) =>
            PlainSpline.Project(table, Columns, PlainSpline.Effect(model, table, Feature));
    }
}
