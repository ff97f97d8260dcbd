using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Microsoft.ML.Gamsel.Rows;
using static Microsoft.ML.Gamsel.Numerics.VectorKernels;

namespace Microsoft.ML.Gamsel.Bases;

/// <summary>
/// Products with an encoded column that never expand it. A row touches one piece, so it costs the same for any number of
/// basis functions. Tables here have one more piece than <see cref="Pieces.Count"/>, for missing values.
/// </summary>
internal static unsafe partial class PieceKernels
{
    private interface IRowMap
    {
        static abstract nint Row(ushort* rows, nint entry);
    }

    /// <summary>
    /// Adds, for each piece and power k below <paramref name="order"/>, the sum of r u^k. Of the missing piece only k =
    /// 0 is a number.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddMoments(
        Pieces pieces, RowBlock block, int column, ReadOnlySpan<double> r, int order, Span<double> moments)
    {
        Span<double> origins = stackalloc double[pieces.Count + 1];
        pieces.WriteOrigins(origins);
        Span<float> positions = pieces.Positions(block, column);
        fixed (float* t = positions)
        fixed (byte* segments = block.Segments(column))
        fixed (ushort* rows = block.Rows(column))
        fixed (double* o = origins, pr = r[..block.Count], sums = moments[..(origins.Length * order)])
        {
            if (rows == null)
                Scatter<Dense>(t, segments, rows, positions.Length, o, origins.Length, pr, order, sums);
            else
                Scatter<Sparse>(t, segments, rows, positions.Length, o, origins.Length, pr, order, sums);
        }
    }

    /// <summary>target += scale * polynomial, at the rows that the column stores.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddPolynomial(
        Pieces pieces,
        RowBlock block,
        int column,
        ReadOnlySpan<double> polynomial,
        ReadOnlySpan<double> scale,
        Span<double> target)
    {
        Span<double> origins = stackalloc double[pieces.Count + 1];
        pieces.WriteOrigins(origins);
        Span<float> positions = pieces.Positions(block, column);
        fixed (float* t = positions)
        fixed (byte* segments = block.Segments(column))
        fixed (ushort* rows = block.Rows(column))
        fixed (double* o = origins, c = polynomial[..(origins.Length * pieces.Order)])
        fixed (double* s = scale[..block.Count], y = target[..block.Count])
        {
            if (rows != null)
            {
                Gather<Sparse>(t, segments, rows, 0, positions.Length, o, c, pieces.Order, s, y);
                return;
            }

            int done = 0;
            if (Avx512F.IsSupported && pieces.Order == 4 && origins.Length <= PermutablePieces)
                done = GatherByPermutes(t, segments, positions.Length, o, origins.Length, c, s, y);
            else if (Avx.IsSupported && pieces.Order == 4)
                done = GatherByTransposes(t, segments, positions.Length, o, c, s, y);
            Gather<Dense>(t, segments, rows, done, positions.Length, o, c, pieces.Order, s, y);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scatter<TRows>(
        float* t,
        byte* segments,
        ushort* rows,
        nint count,
        double* origins,
        int pieces,
        double* r,
        int order,
        double* sums)
        where TRows : struct, IRowMap
    {
        nint i = 0;
        if (order == 4 && typeof(TRows) == typeof(Dense) && Avx.IsSupported)
            i = ScatterByTransposes(t, segments, count, origins, pieces, r, sums);
        else if (order == 4)
        {
            // Alternate rows go to a second table: a run of one piece would otherwise wait on its own stores.
            Vector256<double>* even = (Vector256<double>*)Align(stackalloc double[8 * pieces + 8]);
            Vector256<double>* odd = even + pieces;
            for (; i + 2 <= count; i += 2)
            {
                nint a = segments[i];
                nint b = segments[i + 1];
                Vector256<double> powers = Powers(Widen(t[i]) - origins[a]);
                even[a] = Vector256.MultiplyAddEstimate(powers, Vector256.Create(r[TRows.Row(rows, i)]), even[a]);
                powers = Powers(Widen(t[i + 1]) - origins[b]);
                odd[b] = Vector256.MultiplyAddEstimate(powers, Vector256.Create(r[TRows.Row(rows, i + 1)]), odd[b]);
            }

            for (int piece = 0; piece < pieces; piece++)
                (Vector256.Load(sums + 4 * piece) + even[piece] + odd[piece]).Store(sums + 4 * piece);
        }
        else if (order == 8)
        {
            for (; i < count; i++)
            {
                double u = Widen(t[i]) - origins[segments[i]];
                double* sum = sums + 8 * segments[i];
                Vector256<double> low = Powers(u) * r[TRows.Row(rows, i)];
                (Vector256.Load(sum) + low).Store(sum);
                Vector256<double> fourthPower = Vector256.Create(u * u * (u * u));
                Vector256.MultiplyAddEstimate(low, fourthPower, Vector256.Load(sum + 4)).Store(sum + 4);
            }
        }

        for (; i < count; i++)
        {
            double u = Widen(t[i]) - origins[segments[i]];
            double term = r[TRows.Row(rows, i)];
            for (int k = 0; k < order; k++)
            {
                sums[segments[i] * order + k] += term;
                term *= u;
            }
        }
    }

    // The span is on the stack, so its address holds.
    private static double* Align(Span<double> buffer) => (double*)(((nint)Unsafe.AsPointer(ref buffer[0]) + 63) & ~63);

    // (1, u, u^2, u^3) as (1, u, 1, u) times (1, 1, u^2, u^2).
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Powers(double u)
    {
        Vector256<double> all = Vector256.Create(u);
        Vector256<double> one = Vector256<double>.One;
        return Avx.IsSupported
            ? Avx.Blend(one, all, 0b1010) * Avx.Blend(one, all * all, 0b1100)
            : Vector256.Create(Vector128.Create(1, u), Vector128.Create(1, u) * (u * u));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather<TRows>(
        float* t,
        byte* segments,
        ushort* rows,
        nint i,
        nint count,
        double* origins,
        double* polynomial,
        int order,
        double* scale,
        double* target)
        where TRows : struct, IRowMap
    {
        for (; i < count; i++)
        {
            double u = Widen(t[i]) - origins[segments[i]];
            double* c = polynomial + segments[i] * order;
            double value;
            if (double.IsNaN(u))
                value = c[0];
            else if (order == 4)
                value = Cubic(c, u);
            else
                value = PiecewisePolynomial.Horner(new ReadOnlySpan<double>(c, order), u);
            nint row = TRows.Row(rows, i);
            target[row] += scale[row] * value;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Cubic(double* c, double u)
    {
        double value = double.MultiplyAddEstimate(c[3], u, c[2]);
        value = double.MultiplyAddEstimate(value, u, c[1]);
        return double.MultiplyAddEstimate(value, u, c[0]);
    }

    private readonly struct Dense : IRowMap
    {
        public static nint Row(ushort* rows, nint entry) => entry;
    }

    private readonly struct Sparse : IRowMap
    {
        public static nint Row(ushort* rows, nint entry) => rows[entry];
    }
}
