using System.Runtime.CompilerServices;

namespace Microsoft.ML.Gamsel.Numerics;

/// <summary>The products of a matrix and a vector in <see cref="VectorKernels"/>, at one width.</summary>
internal static unsafe class MatrixKernels<TSimd, TVector>
    where TSimd : struct, ISimd<TVector, double>
    where TVector : struct
{
    // More rows at once are more streams than the processor fetches ahead.
    private const int MostRowsAtOnce = 12;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddProduct(ReadOnlySpan<double> a, ReadOnlySpan<double> x, Span<double> y)
    {
        fixed (double* matrix = a[..(x.Length * y.Length)], px = x, py = y)
        {
            nint n = x.Length;
            nint whole = n & -TSimd.Lanes;
            nint k = 0;
            for (; k + 4 <= y.Length; k += 4)
            {
                double* row0 = matrix + k * n, row1 = row0 + n, row2 = row1 + n, row3 = row2 + n;
                TVector sums0 = default, sums1 = default, sums2 = default, sums3 = default;
                for (nint i = 0; i < whole; i += TSimd.Lanes)
                {
                    TVector factors = TSimd.Load(px + i);
                    sums0 = TSimd.MultiplyAdd(TSimd.Load(row0 + i), factors, sums0);
                    sums1 = TSimd.MultiplyAdd(TSimd.Load(row1 + i), factors, sums1);
                    sums2 = TSimd.MultiplyAdd(TSimd.Load(row2 + i), factors, sums2);
                    sums3 = TSimd.MultiplyAdd(TSimd.Load(row3 + i), factors, sums3);
                }

                double sum0 = TSimd.Sum(sums0), sum1 = TSimd.Sum(sums1), sum2 = TSimd.Sum(sums2), sum3 = TSimd.Sum(sums3);
                for (nint i = whole; i < n; i++)
                {
                    sum0 += row0[i] * px[i];
                    sum1 += row1[i] * px[i];
                    sum2 += row2[i] * px[i];
                    sum3 += row3[i] * px[i];
                }

                py[k] += sum0;
                py[k + 1] += sum1;
                py[k + 2] += sum2;
                py[k + 3] += sum3;
            }

            for (; k < y.Length; k++)
            {
                double* row = matrix + k * n;
                TVector sums = default;
                for (nint i = 0; i < whole; i += TSimd.Lanes)
                    sums = TSimd.MultiplyAdd(TSimd.Load(row + i), TSimd.Load(px + i), sums);
                double sum = TSimd.Sum(sums);
                for (nint i = whole; i < n; i++)
                    sum += row[i] * px[i];
                py[k] += sum;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddRows(ReadOnlySpan<double> a, int stride, ReadOnlySpan<double> x, Span<double> y)
    {
        if (x.IsEmpty)
            return;
        fixed (double* matrix = a[..((x.Length - 1) * stride + y.Length)], px = x, py = y)
        {
            for (nint first = 0; first < x.Length; first += MostRowsAtOnce)
            {
                double* end = px + Math.Min(first + MostRowsAtOnce, x.Length);
                AddRows(matrix + first * stride, stride, px + first, end, py, y.Length);
            }
        }
    }

    // The sums of a strip of columns stay in registers through all of the rows.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddRows(double* matrix, nint stride, double* x, double* end, double* y, nint n)
    {
        nint lanes = TSimd.Lanes;
        nint i = 0;
        for (; i + 4 * lanes <= n; i += 4 * lanes)
        {
            TVector sums0 = TSimd.Load(y + i);
            TVector sums1 = TSimd.Load(y + i + lanes);
            TVector sums2 = TSimd.Load(y + i + 2 * lanes);
            TVector sums3 = TSimd.Load(y + i + 3 * lanes);
            for (double* row = matrix + i, entry = x; entry < end; row += stride, entry++)
            {
                TVector factor = TSimd.Broadcast(*entry);
                sums0 = TSimd.MultiplyAdd(factor, TSimd.Load(row), sums0);
                sums1 = TSimd.MultiplyAdd(factor, TSimd.Load(row + lanes), sums1);
                sums2 = TSimd.MultiplyAdd(factor, TSimd.Load(row + 2 * lanes), sums2);
                sums3 = TSimd.MultiplyAdd(factor, TSimd.Load(row + 3 * lanes), sums3);
            }

            TSimd.Store(sums0, y + i);
            TSimd.Store(sums1, y + i + lanes);
            TSimd.Store(sums2, y + i + 2 * lanes);
            TSimd.Store(sums3, y + i + 3 * lanes);
        }

        for (; i + lanes <= n; i += lanes)
        {
            TVector sums = TSimd.Load(y + i);
            for (double* row = matrix + i, entry = x; entry < end; row += stride, entry++)
                sums = TSimd.MultiplyAdd(TSimd.Broadcast(*entry), TSimd.Load(row), sums);
            TSimd.Store(sums, y + i);
        }

        for (; i < n; i++)
        {
            double sum = y[i];
            for (double* row = matrix + i, entry = x; entry < end; row += stride, entry++)
                sum += *entry * *row;
            y[i] = sum;
        }
    }
}
