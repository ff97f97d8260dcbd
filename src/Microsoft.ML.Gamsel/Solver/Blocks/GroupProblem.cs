using System.Numerics;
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
            (double sum, double slope) = SumAndSlope(d, z, radius, c);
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
        Span<double> rotated = _rotated;
        rotated.Clear();
        VectorKernels.AddProduct(_vectors, z, rotated);
        theta.Clear();
        if (SumOfSquares(rotated) <= radius * radius)
            return 0;

        double norm = radius == 0 ? 1 : SolveNorm(_values, rotated, radius, _norm);
        _norm = norm;
        int k = 0;
        for (; k + Vector<double>.Count <= rotated.Length; k += Vector<double>.Count)
        {
            Vector<double> divisors = Vector.Create<double>(_values.AsSpan(k)) * norm + Vector.Create(radius);
            (Vector.Create<double>(rotated[k..]) * norm / divisors).CopyTo(rotated[k..]);
        }

        for (; k < rotated.Length; k++)
            rotated[k] = rotated[k] * norm / (_values[k] * norm + radius);
        VectorKernels.AddRows(_vectors, z.Length, rotated, theta);
        return Math.Sqrt(SumOfSquares(rotated));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double SumOfSquares(ReadOnlySpan<double> x) => VectorKernels.Dot(x, x);

    // The sum in that equation, and minus half of its derivative in c.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double Sum, double Slope) SumAndSlope(
        ReadOnlySpan<double> d, ReadOnlySpan<double> z, double radius, double c)
    {
        Vector<double> sums = default;
        Vector<double> slopes = default;
        int k = 0;
        for (; k + Vector<double>.Count <= z.Length; k += Vector<double>.Count)
        {
            Vector<double> values = Vector.Create(d[k..]);
            Vector<double> inverses = Vector<double>.One / (values * c + Vector.Create(radius));
            Vector<double> roots = Vector.Create(z[k..]) * inverses;
            sums += roots * roots;
            slopes += roots * roots * (values * inverses);
        }

        double sum = Vector.Sum(sums);
        double slope = Vector.Sum(slopes);
        for (; k < z.Length; k++)
        {
            double inverse = 1 / (d[k] * c + radius);
            double root = z[k] * inverse;
            sum += root * root;
            slope += root * root * (d[k] * inverse);
        }

        return (sum, slope);
    }
}
