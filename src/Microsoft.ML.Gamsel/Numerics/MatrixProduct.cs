using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Microsoft.ML.Gamsel.Numerics;

/// <summary>Products with a matrix B that is small enough for the cache, in tiles whose sums stay in registers.</summary>
internal static unsafe class MatrixProduct
{
    private const int TileRows = 4;

    // So many rows of A and C stay in the cache while each strip of B passes.
    private const int BandRows = 128;

    /// <summary>C += A B. B and C are by rows; A may be stored either way.</summary>
    /// <param name="a">Its entry (i, k) is at i * <paramref name="down"/> + k * <paramref name="across"/>.</param>
    /// <param name="down">From a row of A to the next.</param>
    /// <param name="across">From a column of A to the next.</param>
    /// <param name="b">Has <paramref name="depth"/> rows.</param>
    /// <param name="bStride">From a row of B to the next.</param>
    /// <param name="c">Has <paramref name="rows"/> rows.</param>
    /// <param name="cStride">From a row of C to the next.</param>
    /// <param name="rows">Of A and C.</param>
    /// <param name="depth">The columns of A.</param>
    /// <param name="columns">Of B and C.</param>
    public static void Add(
        ReadOnlySpan<double> a, int down, int across,
        ReadOnlySpan<double> b, int bStride,
        Span<double> c, int cStride,
        int rows, int depth, int columns)
    {
        if (rows == 0 || depth == 0 || columns == 0)
            return;
        fixed (double* pa = a[..((rows - 1) * down + (depth - 1) * across + 1)])
        fixed (double* pb = b[..((depth - 1) * bStride + columns)], pc = c[..((rows - 1) * cStride + columns)])
        {
            for (nint top = 0; top < rows; top += BandRows)
            {
                var shape = new Shape(down, across, bStride, cStride, Math.Min(BandRows, rows - top), depth);
                if (Vector256.IsHardwareAccelerated)
                    Tiles<Simd256<double>, Vector256<double>>.Add(pa + top * down, pb, pc + top * cStride, shape, columns);
                else
                    Tiles<Simd128<double>, Vector128<double>>.Add(pa + top * down, pb, pc + top * cStride, shape, columns);
            }
        }
    }

    private readonly record struct Shape(nint Down, nint Across, nint BStride, nint CStride, nint Rows, nint Depth);

    private static class Tiles<TSimd, TVector>
        where TSimd : struct, ISimd<TVector, double>
        where TVector : struct
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public static void Add(double* a, double* b, double* c, in Shape shape, int columns)
        {
            int j = 0;
            for (; j + 3 * TSimd.Lanes <= columns; j += 3 * TSimd.Lanes)
                AddWideStrip(a, b + j, c + j, shape);
            for (; j + TSimd.Lanes <= columns; j += TSimd.Lanes)
                AddStrip(a, b + j, c + j, shape);
            for (; j < columns; j++)
            {
                for (nint i = 0; i < shape.Rows; i++)
                {
                    double sum = 0;
                    for (nint k = 0; k < shape.Depth; k++)
                        sum += a[i * shape.Down + k * shape.Across] * b[k * shape.BStride + j];
                    c[i * shape.CStride + j] += sum;
                }
            }
        }

        // A last tile that is short of rows repeats its last one, and stores it once.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void AddWideStrip(double* a, double* b, double* c, in Shape shape)
        {
            nint across = shape.Across;
            nint stride = shape.BStride;
            for (nint left = shape.Rows; left > 0; left -= TileRows, a += TileRows * shape.Down, c += TileRows * shape.CStride)
            {
                nint one = Math.Min(1, left - 1) * shape.Down;
                nint two = Math.Min(2, left - 1) * shape.Down;
                nint three = Math.Min(3, left - 1) * shape.Down;
                TVector c00 = default, c01 = default, c02 = default;
                TVector c10 = default, c11 = default, c12 = default;
                TVector c20 = default, c21 = default, c22 = default;
                TVector c30 = default, c31 = default, c32 = default;
                double* x = a;
                double* y = b;
                for (nint k = shape.Depth; k > 0; k--, x += across, y += stride)
                {
                    TVector b0 = TSimd.Load(y);
                    TVector b1 = TSimd.Load(y + TSimd.Lanes);
                    TVector b2 = TSimd.Load(y + 2 * TSimd.Lanes);
                    TVector factor = TSimd.Broadcast(x[0]);
                    c00 = TSimd.MultiplyAdd(factor, b0, c00);
                    c01 = TSimd.MultiplyAdd(factor, b1, c01);
                    c02 = TSimd.MultiplyAdd(factor, b2, c02);
                    factor = TSimd.Broadcast(x[one]);
                    c10 = TSimd.MultiplyAdd(factor, b0, c10);
                    c11 = TSimd.MultiplyAdd(factor, b1, c11);
                    c12 = TSimd.MultiplyAdd(factor, b2, c12);
                    factor = TSimd.Broadcast(x[two]);
                    c20 = TSimd.MultiplyAdd(factor, b0, c20);
                    c21 = TSimd.MultiplyAdd(factor, b1, c21);
                    c22 = TSimd.MultiplyAdd(factor, b2, c22);
                    factor = TSimd.Broadcast(x[three]);
                    c30 = TSimd.MultiplyAdd(factor, b0, c30);
                    c31 = TSimd.MultiplyAdd(factor, b1, c31);
                    c32 = TSimd.MultiplyAdd(factor, b2, c32);
                }

                Accumulate(c, c00, c01, c02);
                if (left > 1)
                    Accumulate(c + shape.CStride, c10, c11, c12);
                if (left > 2)
                    Accumulate(c + 2 * shape.CStride, c20, c21, c22);
                if (left > 3)
                    Accumulate(c + 3 * shape.CStride, c30, c31, c32);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void AddStrip(double* a, double* b, double* c, in Shape shape)
        {
            nint across = shape.Across;
            nint stride = shape.BStride;
            for (nint left = shape.Rows; left > 0; left -= TileRows, a += TileRows * shape.Down, c += TileRows * shape.CStride)
            {
                nint one = Math.Min(1, left - 1) * shape.Down;
                nint two = Math.Min(2, left - 1) * shape.Down;
                nint three = Math.Min(3, left - 1) * shape.Down;
                TVector c0 = default, c1 = default, c2 = default, c3 = default;
                double* x = a;
                double* y = b;
                for (nint k = shape.Depth; k > 0; k--, x += across, y += stride)
                {
                    TVector b0 = TSimd.Load(y);
                    c0 = TSimd.MultiplyAdd(TSimd.Broadcast(x[0]), b0, c0);
                    c1 = TSimd.MultiplyAdd(TSimd.Broadcast(x[one]), b0, c1);
                    c2 = TSimd.MultiplyAdd(TSimd.Broadcast(x[two]), b0, c2);
                    c3 = TSimd.MultiplyAdd(TSimd.Broadcast(x[three]), b0, c3);
                }

                Accumulate(c, c0);
                if (left > 1)
                    Accumulate(c + shape.CStride, c1);
                if (left > 2)
                    Accumulate(c + 2 * shape.CStride, c2);
                if (left > 3)
                    Accumulate(c + 3 * shape.CStride, c3);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Accumulate(double* row, TVector sums) => TSimd.Store(TSimd.Add(TSimd.Load(row), sums), row);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Accumulate(double* row, TVector first, TVector second, TVector third)
        {
            Accumulate(row, first);
            Accumulate(row + TSimd.Lanes, second);
            Accumulate(row + 2 * TSimd.Lanes, third);
        }
    }
}
