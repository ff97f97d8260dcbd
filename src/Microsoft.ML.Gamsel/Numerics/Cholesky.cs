using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Microsoft.ML.Gamsel.Numerics;

/// <summary>
/// Positive definite systems, solved in place by dot products along rows, which vectorize and do not allocate.
/// </summary>
internal static class Cholesky
{
    // A shorter product costs less in a plain loop than the call does.
    private const int ShortestVectorized = 16;

    /// <summary>
    /// Overwrites the lower triangle of the row-major matrix with its factor, and the right-hand side with the
    /// solution.
    /// </summary>
    /// <returns>False if the matrix is not positive definite.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TrySolve(Span<double> matrix, Span<double> x)
    {
        int n = x.Length;
        for (int i = 0; i < n; i++)
        {
            Span<double> row = matrix.Slice(i * n, i + 1);
            for (int j = 0; j <= i; j++)
            {
                double sum = row[j] - Dot(row[..j], matrix.Slice(j * n, j));
                if (i == j && !(sum > 0))
                    return false;
                row[j] = i == j ? Math.Sqrt(sum) : sum / matrix[j * n + j];
            }

            x[i] = (x[i] - Dot(row[..i], x[..i])) / row[i];
        }

        for (int i = n - 1; i >= 0; i--)
        {
            for (int k = i + 1; k < n; k++)
                x[i] -= matrix[k * n + i] * x[k];
            x[i] /= matrix[i * n + i];
        }

        return true;
    }

    /// <summary>
    /// The diagonal of a matrix's inverse, from the factor that <see cref="TrySolve"/> left: the squared norms of the
    /// columns of the factor's inverse.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void InverseDiagonal(ReadOnlySpan<double> factor, Span<double> diagonal)
    {
        // Several columns are solved for at once, so that each row of the factor is fetched once for all of them.
        const int Together = 8;
        int n = diagonal.Length;
        var columns = new double[Together * n];
        for (int first = 0; first < n; first += Together)
        {
            for (int i = first; i < n; i++)
            {
                for (int j = first; j < first + Together && j <= i; j++)
                {
                    Span<double> column = columns.AsSpan((j - first) * n, n);
                    double known = Dot(factor[(i * n + j)..(i * n + i)], column[j..i]);
                    column[i] = ((i == j ? 1 : 0) - known) / factor[i * n + i];
                    diagonal[j] = (i == j ? 0 : diagonal[j]) + column[i] * column[i];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        if (a.Length >= ShortestVectorized)
            return TensorPrimitives.Dot(a, b);
        double sum = 0;
        for (int k = 0; k < a.Length; k++)
            sum += a[k] * b[k];
        return sum;
    }
}
