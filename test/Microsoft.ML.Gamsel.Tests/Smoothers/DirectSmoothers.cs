using MathNet.Numerics.LinearAlgebra;

namespace Microsoft.ML.Gamsel.Tests.Smoothers;

/// <summary>Each smoother as the n by n matrix of its definition, and the paper's algorithms on those matrices.</summary>
internal static class DirectSmoothers
{
    public static double[] Column(this Table table, int j) => [.. table.X.Select(row => (double)row[j])];

    /// <summary>Needs a bandwidth or a span, and with a span no ties and no weights.</summary>
    public static Matrix<double> Local(Table table, int j, SpamOptions options)
    {
        double[] x = table.Column(j);
        return Matrix<double>.Build.DenseOfRowArrays(x.Select(center =>
        {
            double[] d = [.. x.Select(value => value - center)];
            double radius = options.Span is double span ? d.Select(Math.Abs).Order().ElementAt((int)Math.Round(span * x.Length) - 1) : 0;
            double[] k = [.. d.Select((distance, i) => table.Weight(i) * (options.Bandwidth is double h ? Math.Exp(-distance * distance / (2 * h * h))
                : Math.Abs(distance) > radius ? 0 : options.Smoother == SmootherKind.NearestNeighbors ? 1 : Math.Pow(
                    1 - Math.Pow(Math.Abs(distance) / radius, 3), 3)))];
            double s0 = k.Sum(), s1 = k.Zip(d, (a, b) => a * b).Sum(), s2 = k.Zip(d, (a, b) => a * b * b).Sum();
            return k.Select(
                (weight, i) => options.Smoother == SmootherKind.LocalLinear
                    ? weight * (s2 - s1 * d[i]) / (s0 * s2 - s1 * s1)
                    : weight / s0).ToArray();
        }));
    }

    /// <summary>The smoothing spline with a knot at every row, in Reinsch's form I - Q (R / alpha + Q'Q)^-1 Q'. Needs rising values.</summary>
    public static Matrix<double> Spline(double[] x, double trace)
    {
        int n = x.Length;
        Matrix<double> q = Matrix<double>.Build.Dense(n, n - 2), r = Matrix<double>.Build.Dense(n - 2, n - 2);
        for (int k = 0; k < n - 2; k++)
        {
            double left = x[k + 1] - x[k], right = x[k + 2] - x[k + 1];
            (q[k, k], q[k + 1, k], q[k + 2, k], r[k, k]) = (1 / left, -1 / left - 1 / right, 1 / right, (left + right) / 3);
            if (k > 0)
                r[k, k - 1] = r[k - 1, k] = left / 6;
        }

        var eigen = (q * r.Cholesky().Solve(q.Transpose())).Evd(Symmetricity.Symmetric);
        double[] penalties = [.. eigen.EigenValues.Select((value, k) => k < 2 ? 0 : value.Real)];
        double alpha = Math.Exp(
            MathNet.Numerics.RootFinding.Bisection.FindRoot(
                log => penalties.Sum(d => 1 / (1 + Math.Exp(log) * d)) - trace,
                -30,
                30,
                1e-10));
        return eigen.EigenVectors * Matrix<double>.Build.DenseOfDiagonalArray([.. penalties.Select(d => 1 / (1 + alpha * d))])
            * eigen.EigenVectors.Transpose();
    }

    /// <summary>The fitted values of Figure 1, or for a binary label of equations 17 to 22.</summary>
    public static double[] SparseBackfit(Table table, Matrix<double>[] smoothers, double lambda)
    {
        Vector<double> y = Vector<double>.Build.Dense(table.Rows, i =>
            table.Y[i]), share = Vector<double>.Build.Dense(table.Rows, table.Weight).Normalize(1), eta = y * 0;
        Vector<double>[] f = [.. smoothers.Select(_ => y * 0)];
        var norms = new double[f.Length];
        for (int sweep = 0; sweep < 150; sweep++)
        {
            for (int j = 0; j < f.Length; j++)
            {
                Vector<double> mean = table.IsBinary
                    ? eta.Map(value => 1 / (1 + Math.Exp(-value)))
                    : eta, w = mean.Map(p => table.IsBinary ? p * (1 - p) : 1, Zeros.Include);
                double shift = (y - mean) * share / (w * share);
                Vector<double> smooth = smoothers[j] * (y - mean + w.PointwiseMultiply(f[j] - shift)), weights = smoothers[j]
                    * w, next = smooth * Math.Max(1 - lambda / Norm(smooth), 0);
                for (int again = 0; table.IsBinary && Norm(next) > 0 && again < 10; again++)
                    norms[j] = Norm(next = smooth.PointwiseDivide(weights + lambda / (norms[j] > 0 ? norms[j] : Norm(next))));
                next -= next * share;
                (eta, f[j]) = (eta + shift + next - f[j], next);
            }
        }

        return [.. eta];

        double Norm(Vector<double> values) => Math.Sqrt(values.PointwiseMultiply(values) * share);
    }
}
