using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Solver.Blocks;

/// <summary>Minimizes theta' H theta / 2 - z' theta + radius |theta| for one small H and many z.</summary>
internal sealed class GroupProblem
{
    // As a share of the largest. A smaller eigenvalue is rounding, and may even be negative.
    private const double LeastEigenvalue = 1e-15;

    // Convergence is quadratic, so the step after one of this relative size would be under rounding.
    private const double LastStep = 1e-8;

    // A sum this near to 1 can come no nearer.
    private const double Rounding = 1e-15;
    private const int MostIterations = 100;

    private readonly double[] _values;
    private readonly double[] _vectors;
    private readonly double[] _rotated;
    private double _norm;

    /// <param name="hessian">Positive definite. It is overwritten.</param>
    /// <param name="size">Its order.</param>
    public GroupProblem(double[] hessian, int size)
    {
        (_values, _vectors) = SymmetricEigen.Of(hessian, size);
        _rotated = new double[size];
        for (int k = 0; k < size; k++)
            _values[k] = Math.Max(_values[k], LeastEigenvalue * _values[^1]);
    }

    /// <summary>
    /// The root c = |theta| of the GAMSEL paper's equation 4.4, the sum of (z / (d c + radius))^2 = 1, given |z| >
    /// radius. One over the root of that sum is concave in c and nearly straight, so Newton's method needs few steps
    /// from any start.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double SolveNorm(ReadOnlySpan<double> d, ReadOnlySpan<double> z, double radius, double start)
    {
        double c = start;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            double sum = 0;
            double slope = 0;
            for (int k = 0; k < z.Length; k++)
            {
                double inverse = 1 / (d[k] * c + radius);
                double share = z[k] * inverse * (z[k] * inverse);
                sum += share;
                slope += share * d[k] * inverse;
            }

            double step = sum * (Math.Sqrt(sum) - 1) / slope;
            c = Math.Max(c + step, 0);
            if (Math.Abs(step) <= LastStep * c || Math.Abs(sum - 1) <= Rounding)
                break;
        }

        return c;
    }

    /// <returns>The norm of theta.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Solve(ReadOnlySpan<double> z, double radius, Span<double> theta)
    {
        int size = z.Length;
        double squares = 0;
        for (int k = 0; k < size; k++)
        {
            ReadOnlySpan<double> vector = _vectors.AsSpan(k * size, size);
            double sum = 0;
            for (int i = 0; i < vector.Length; i++)
                sum += vector[i] * z[i];
            _rotated[k] = sum;
            squares += sum * sum;
        }

        theta.Clear();
        if (squares <= radius * radius)
            return 0;

        _norm = radius == 0 ? 1 : SolveNorm(_values, _rotated, radius, _norm);
        squares = 0;
        for (int k = 0; k < size; k++)
        {
            ReadOnlySpan<double> vector = _vectors.AsSpan(k * size, size);
            double amount = _rotated[k] * _norm / (_values[k] * _norm + radius);
            for (int i = 0; i < vector.Length; i++)
                theta[i] += amount * vector[i];
            squares += amount * amount;
        }

        return Math.Sqrt(squares);
    }
}
