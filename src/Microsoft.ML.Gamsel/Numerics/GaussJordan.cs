using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Microsoft.ML.Gamsel.Numerics;

/// <summary>Gauss-Jordan elimination of a positive definite matrix by rows, some pivots at a time.</summary>
internal static class GaussJordan
{
    /// <summary>The most pivots of one step. Their rows stay in the nearest cache while all others are updated.</summary>
    public const int MostPivots = 16;

    /// <summary>Inverts in place.</summary>
    public static void Invert(Span<double> matrix, int size, Action checkAlive)
    {
        for (int first = 0; first < size; first += MostPivots)
        {
            checkAlive();
            Eliminate(matrix, size, first, Math.Min(MostPivots, size - first));
        }
    }

    /// <summary>
    /// With P the pivots' block, their rows R become P^-1 R, with P^-1 in P's place, and the other rows' other entries
    /// become the Schur complement. A pivot that rounding has left at zero or below has its row cleared.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Eliminate(Span<double> matrix, int size, int first, int count)
    {
        int end = first + count;
        for (int k = first; k < end; k++)
        {
            Span<double> pivotRow = matrix.Slice(k * size, size);
            double perPivot = pivotRow[k] > 0 ? 1 / pivotRow[k] : 0;
            pivotRow[k] = 1;
            TensorPrimitives.Multiply(pivotRow, perPivot, pivotRow);
            for (int i = first; i < end; i++)
            {
                if (i == k)
                    continue;
                Span<double> row = matrix.Slice(i * size, size);
                double factor = row[k];
                row[k] = 0;
                VectorKernels.AddScaled(-factor, pivotRow, row);
            }
        }

        Span<double> pivotRows = matrix.Slice(first * size, count * size);
        Subtract(pivotRows, matrix[..(first * size)], size, first);
        Subtract(pivotRows, matrix[(end * size)..], size, first);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Subtract(ReadOnlySpan<double> pivotRows, Span<double> others, int size, int first)
    {
        // Few enough that they stay in the cache from one strip of the product to the next.
        const int RowsAtOnce = 16;
        int count = pivotRows.Length / size;
        Span<double> factors = stackalloc double[RowsAtOnce * count];
        while (!others.IsEmpty)
        {
            int rows = Math.Min(RowsAtOnce, others.Length / size);
            for (int i = 0; i < rows; i++)
            {
                Span<double> own = others.Slice(i * size + first, count);
                for (int k = 0; k < count; k++)
                {
                    factors[i * count + k] = -own[k];
                    own[k] = 0;
                }
            }

            MatrixProduct.Add(factors, count, 1, pivotRows, size, others, size, rows, count, size);
            others = others[(rows * size)..];
        }
    }
}
