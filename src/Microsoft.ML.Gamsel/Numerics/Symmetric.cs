using System.Runtime.CompilerServices;

namespace Microsoft.ML.Gamsel.Numerics;

/// <summary>Helpers for symmetric matrices stored by rows.</summary>
internal static class Symmetric
{
    private const int Tile = 16;

    /// <summary>Copies the entries above the diagonal, from a row and a column on, to their places below it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void MirrorUpper(Span<double> matrix, int stride, int firstRow, int firstColumn, int size)
    {
        for (int top = firstRow; top < size; top += Tile)
        {
            for (int j = Math.Max(firstColumn, top + 1); j < size; j++)
            {
                for (int i = top; i < Math.Min(top + Tile, j); i++)
                    matrix[j * stride + i] = matrix[i * stride + j];
            }
        }
    }

    /// <summary>Inverts a positive definite matrix in place, by Gauss-Jordan elimination, whose steps are whole rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Invert(Span<double> matrix, int size, Action checkAlive)
    {
        for (int k = 0; k < size; k++)
        {
            checkAlive();
            Span<double> pivotRow = matrix.Slice(k * size, size);
            double perPivot = 1 / pivotRow[k];
            pivotRow[k] = 1;
            foreach (ref double entry in pivotRow)
                entry *= perPivot;
            for (int i = 0; i < size; i++)
            {
                if (i == k)
                    continue;
                Span<double> row = matrix.Slice(i * size, size);
                double factor = row[k];
                row[k] = 0;
                VectorKernels.AddScaled(-factor, pivotRow, row);
            }
        }
    }
}
