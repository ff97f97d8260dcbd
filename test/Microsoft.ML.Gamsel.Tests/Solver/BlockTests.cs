using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Blocks;

namespace Microsoft.ML.Gamsel.Tests.Solver;

public class BlockTests
{
    [Fact]
    public void The_root_finder_solves_its_equation_from_any_start() => Gen.Select(
        Gen.Int[0, 9999],
        Gen.Int[1, 20],
        Gen.Double[-9, -1e-6],
        Gen.OneOfConst(0, 1e-9, 1, 1e12)).Check(300, sample =>
    {
        var random = new Random(sample.Item1);
        double[] d =
        [
            .. Enumerable.Range(0, sample.Item2).Select(_ => Math.Pow(10, -8 * random.NextDouble())),
        ], z = [.. d.Select(_ => random.Normal())];
        double radius = Math.Sqrt(z.Sum(value => value * value)) * Math.Pow(10, sample.Item3);

        double c = GroupProblem.SolveNorm(d, z, radius, sample.Item4);

        Assert.Equal(1, z.Select((value, k) => Math.Pow(value / (d[k] * c + radius), 2)).Sum(), 1e-10);
    });

    [Fact]
    public void With_equal_curvatures_the_root_is_a_soft_threshold() =>
        Assert.Equal((5 - 2) / 4.0, GroupProblem.SolveNorm([4, 4], [3, -4], 2, 0), 1e-14);

    [Fact]
    public void A_line_and_its_curves_are_updated_exactly()
    {
        var seen = new HashSet<(bool Line, bool Curves)>();
        Gen.Select(Gen.Int[0, 9999], Gen.Int[2, 6], Gen.Double[0.1, 1.5]).Check(30, sample =>
        {
            (var random, int size, double a) = (new Random(sample.Item1), sample.Item2, sample.Item3);
            Matrix<double> rows = Matrix<double>.Build.Dense(3 * size, size, (_, _) =>
                random.Normal()), hessian = rows.TransposeThisAndMultiply(rows) / (3 * size);
            double[] metric =
            [
                .. Enumerable.Range(0, size).Select(k => Math.Max(1.0, k)),
            ], ridge = [.. metric.Select((d, k) => k == 0 ? 0 : 0.1 * d)];
            var block = new CurveBlock(
                new GroupPenalty { LineWeight = a, GroupWeight = 1, Metric = metric, Ridge = ridge },
                hessian.ToRowMajorArray(),
                size);

            // One block serves several updates, since it remembers the last.
            for (int update = 0; update < 3; update++)
            {
                Vector<double> z = Vector<double>.Build.Dense(size, _ => random.Normal()), start = Vector<double>.Build.Dense(
                    size, _ => random.Normal());
                var result = new double[size];
                block.Minimize([.. start], [.. z - hessian * start], 1, result);

                Assert.All(
                    ProximalGradient(hessian + Matrix<double>.Build.DenseOfDiagonalArray(ridge), z, metric, a, 1).Zip(result),
                    pair => Assert.Equal(pair.First, pair.Second, 1e-7));
                seen.Add((result[0] != 0, result[1] != 0));
            }
        });
        Assert.Equal([(false, false), (true, false), (true, true)], seen.Order());
    }

    [Fact]
    public void Levels_are_updated_exactly() => Gen.Select(Gen.Int[0, 9999], Gen.Int[2, 8], Gen.Double[0.1, 2]).Check(20, sample =>
    {
        (var random, int size, double b) = (new Random(sample.Item1), sample.Item2, sample.Item3);
        Vector<double> means = Vector<double>.Build.Dense(size, _ =>
            0.2 + random.NextDouble()), z = Vector<double>.Build.Dense(size, _ => random.Normal());
        Vector<double> diagonal = 1.1 * means, start = Vector<double>.Build.Dense(size, _ => random.Normal());
        Matrix<double> hessian = Matrix<double>.Build.DenseOfDiagonalVector(diagonal) - means.OuterProduct(means) / means.Sum();
        var result = new double[size];

        new LevelBlock(new GroupPenalty { GroupWeight = b }, [.. diagonal], [.. means], means.Sum())
            .Minimize([.. start], [.. z - hessian * start], 1, result);

        Assert.All(ProximalGradient(hessian, z, [.. means.Select(_ => 1.0)], 1e9, b).Zip(result), pair =>
            Assert.Equal(pair.First, pair.Second, 1e-7));
    });

    [Theory]
    [InlineData(0.9, 0)]
    [InlineData(3, 1)]
    [InlineData(-5, -2)]
    public void One_column_is_a_soft_threshold(double z, double expected)
    {
        var result = new double[1];
        new LineBlock(new GroupPenalty { LineWeight = 0.5 }, 2).Minimize([7], [z - 14], 2, result);
        Assert.Equal(expected, result[0], 1e-12);
    }

    // The slow textbook method, with alpha and theta = sqrt(D*) beta as separate variables.
    private static double[] ProximalGradient(Matrix<double> hessian, Vector<double> z, double[] metric, double a, double b)
    {
        (double[][] h, int size, double step, double alpha) = (hessian.ToRowArrays(), z.Count, 0.5 / hessian.L2Norm(), 0);
        double[] theta = new double[size], beta = new double[size];
        for (double moved = 1; moved > 1e-12;)
        {
            double[] gradient = [.. z.Select((value, k) => value - System.Numerics.Tensors.TensorPrimitives.Dot<double>(h[k], beta))];
            double line = alpha + step * gradient[0];
            double[] next = [.. theta.Select((value, k) => value + step * gradient[k] / Math.Sqrt(metric[k]))];
            double shrink = Math.Max(0, 1 - step * b / Math.Sqrt(next.Sum(value => value * value)));
            (alpha, moved) = (Math.Sign(line) * Math.Max(Math.Abs(line) - step * a, 0), next.Select((value, k) => Math.Abs(shrink * value - theta[k])).Sum());
            theta = [.. next.Select(value => shrink * value)];
            double before = beta[0];
            beta = [.. theta.Select((value, k) => value / Math.Sqrt(metric[k]) + (k == 0 ? alpha : 0))];
            moved += Math.Abs(beta[0] - before);
        }

        return beta;
    }
}
