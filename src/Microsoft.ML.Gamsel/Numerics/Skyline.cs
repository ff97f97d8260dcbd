using System.Numerics;
using System.Runtime.CompilerServices;

namespace Microsoft.ML.Gamsel.Numerics;

/// <summary>
/// The layout of a symmetric matrix whose rows are zero up to some column. Each row is stored from there to its diagonal,
/// and the Cholesky factor fits in the same places.
/// </summary>
internal sealed class Skyline
{
    private readonly int[] _firsts;

    // Where each row's column 0 would be.
    private readonly int[] _origins;

    /// <param name="firsts">Each row's first column that may not be zero.</param>
    public Skyline(int[] firsts)
    {
        _firsts = firsts;
        _origins = new int[firsts.Length];
        for (int row = 0; row < firsts.Length; row++)
        {
            _origins[row] = Length - firsts[row];
            Length += row - firsts[row] + 1;
        }
    }

    /// <summary>The number of stored entries.</summary>
    public int Length { get; }

    /// <summary>Where an entry of the lower triangle is stored.</summary>
    public int this[int row, int column] => _origins[row] + column;

    /// <summary>Overwrites a matrix with its factor L, and a vector b with the solution of L y = b.</summary>
    /// <returns>The logarithm of the matrix's determinant, or NaN if it is not positive definite.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe double Factor(double[] matrix, double[] vector)
    {
        double logDeterminant = 0;
        var inverses = new double[_firsts.Length];
        fixed (double* entries = matrix.AsSpan(0, Length), y = vector.AsSpan(0, _firsts.Length))
        {
            for (int i = 0; i < _firsts.Length; i++)
            {
                double* row = entries + _origins[i];
                int first = _firsts[i];
                for (int j = first; j < i; j++)
                    row[j] = (row[j] - Dot(row, entries + _origins[j], Math.Max(first, _firsts[j]), j)) * inverses[j];
                double pivot = row[i] - Dot(row, row, first, i);
                if (!(pivot > 0))
                    return double.NaN;
                logDeterminant += Math.Log(pivot);
                row[i] = Math.Sqrt(pivot);
                inverses[i] = 1 / row[i];
                y[i] = (y[i] - Dot(row, y, first, i)) * inverses[i];
            }
        }

        return logDeterminant;
    }

    /// <summary>Turns the vector that <see cref="Factor"/> left into the solution of the whole system.</summary>
    public void Finish(double[] factor, double[] vector)
    {
        for (int i = _firsts.Length - 1; i >= 0; i--)
        {
            vector[i] /= factor[this[i, i]];
            int first = _firsts[i];
            VectorKernels.AddScaled(-vector[i], factor.AsSpan(this[i, first], i - first), vector.AsSpan(first));
        }
    }

    // The last entry has only just been stored, so it is taken alone: a vector that held it would wait for the store.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe double Dot(double* a, double* b, int from, int to)
    {
        Vector<double> sums = default;
        int k = from;
        for (; k + Vector<double>.Count < to; k += Vector<double>.Count)
            sums = Vector.MultiplyAddEstimate(Vector.Load(a + k), Vector.Load(b + k), sums);
        double sum = Vector.Sum(sums);
        for (; k < to; k++)
            sum = double.MultiplyAddEstimate(a[k], b[k], sum);
        return sum;
    }
}
