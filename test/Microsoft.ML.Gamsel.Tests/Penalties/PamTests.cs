using MathNet.Numerics.LinearAlgebra;
using Xunit.Abstractions;

namespace Microsoft.ML.Gamsel.Tests.Penalties;

public class PamTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(20, 30)]
    [InlineData(3, 2)]
    public void Pam1_agrees_with_the_fixed_point_algorithm_of_the_paper(double mu, double lambda)
    {
        Table table = PenaltyFitting.Uneven(7, false, rows: 120) with { Weights = null };
        (Vector<double> fitted, double[] slopes, double[] norms) = FixedPoint(table, mu, lambda);

        // The paper's objective is 2n times ours, and the square of a sum has the slope of twice that sum.
        double strength = lambda * norms.Average() / table.Rows;
        AdditiveModelParameters model = new PamOptions { SlopeWeight = mu / (2 * table.Rows) / strength }.Exact(strength).FitTo(table);
        output.WriteLine($"Distance {Fitting.Distance(fitted.ToArray(), model.LinkScores(table)):G2}");
        Fitting.AssertClose(fitted.ToArray(), model.LinkScores(table), 1e-5);
        Assert.Equal(
            norms.Zip(slopes, (norm, slope) =>
                norm > 1e-7 ? TermStatus.Nonlinear : slope != 0 ? TermStatus.Linear : TermStatus.Zero),
            model.Statuses());
    }

    [Fact]
    public void A_curve_can_have_no_slope()
    {
        ShapeFunction bowl = new PamOptions { SlopeWeight = 10 }.Exact(0.03).FitTo(Table.Regression(300, 4, 1)).Terms[2];
        Vector<double> x = Vector<double>.Build.DenseOfEnumerable(Table.Regression(300, 4, 1).X.Select(row => (double)row[2]));
        Assert.Equal(TermStatus.Nonlinear, bowl.Status);
        Assert.Equal(0, x * x.Map(bowl.Evaluate) / x.Count, 1e-6);
    }

    [Fact]
    public void The_grid_finds_a_better_slope_weight_than_its_start()
    {
        Table table = Table.Simulate(200, 8, 3, (x, random) => x.Sum() + random.Normal());
        Assert.True(
            new PamOptions()
                .FitTo(table)
                .Path.ValidationLosses.Min() < new PamOptions { SlopeWeight = 3 }.FitTo(table)
                .Path.ValidationLosses.Min());
    }

    [Fact]
    public void Pam2_needs_enough_rows_in_every_fold()
    {
        Table table = Table.Regression(22, 18, 1);
        Assert.Contains(
            "in a fold for 19 coefficients",
            Assert.Throws<ArgumentException>(() => PenaltyFitting.Options("Pam2").FitTo(table)).Message,
            StringComparison.Ordinal);
        Assert.Equal(18, new PamOptions { Variant = PamVariant.Pam2, Lambda = 0.1 }.FitTo(table).Terms.Count);
    }

    // Figure 1 of the paper, with the partial residual of its objective (9), which takes the lines out too.
    private static (Vector<double> Fitted, double[] Slopes, double[] Norms) FixedPoint(Table table, double mu, double lambda)
    {
        int p = table.Features;
        PlainSpline[] splines = [.. Enumerable.Range(0, p).Select(j => new PlainSpline(table, j))];
        Vector<double> y = Vector<double>.Build.Dense(table.Rows, i => table.Y[i]), residual = y - y.Average();
        Vector<double>[] curves = Array.ConvertAll(splines, _ => 0 * y);
        double[] slopes = new double[p], norms = new double[p], penalizers = Array.ConvertAll(splines, _ => lambda);
        for (double change = 1; change > 1e-11;)
        {
            Vector<double> before = residual;
            for (int sweep = 0; sweep < 20; sweep++)
            {
                for (int j = 0; j < p; j++)
                {
                    Vector<double> x = splines[j].Line.Column(0), partial = residual + slopes[j] * x;
                    slopes[j] = Math.Sign(x * partial) * Math.Max(Math.Abs(x * partial) - mu / 2, 0) / (x * x);
                    residual = partial - slopes[j] * x;
                }
            }

            for (int j = 0; j < p; j++)
            {
                (Matrix<double> n, Matrix<double> omega, Vector<double> partial) = (splines[j].Curves, splines[j].CurveBending, residual + curves[j]);
                Vector<double> beta = (n.TransposeThisAndMultiply(n) + penalizers[j] * omega).Solve(partial * n);
                (curves[j], norms[j]) = (n * beta, Math.Sqrt(beta * (omega * beta)));
                residual = partial - curves[j];
            }

            penalizers = Array.ConvertAll(norms, norm => lambda * norms.Average() / Math.Max(norm, 1e-30));
            change = (residual - before).InfinityNorm();
        }

        return (y - residual, slopes, norms);
    }
}
