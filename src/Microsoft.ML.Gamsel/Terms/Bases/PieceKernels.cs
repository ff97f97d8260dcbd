using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Microsoft.ML.Gamsel.Rows;
using static Microsoft.ML.Gamsel.Numerics.VectorKernels;

namespace Microsoft.ML.Gamsel.Terms.Bases;

/// <summary>
/// Products with an encoded column that never expand it. A row touches one piece, so it costs the same for any number of
/// basis functions. Tables here have one more piece than <see cref="Pieces.Count"/>, for missing values.
/// </summary>
internal static unsafe class PieceKernels
{
    // The doubles in the two 512-bit registers that one permute chooses from.
    private const int PermutablePieces = 16;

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

    // Four rows' cubics are loaded by halves and transposed, which gives a vector for each power.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int GatherByTransposes(
        float* t, byte* segments, nint count, double* origins, double* polynomial, double* scale, double* target)
    {
        nint i = 0;
        for (; i + 4 <= count; i += 4)
        {
            nint a = segments[i], b = segments[i + 1], c = segments[i + 2], d = segments[i + 3];
            Vector256<double> u = Distances(t + i, origins, a, b, c, d);

            // A missing value is at distance 0 in its own piece.
            u &= Vector256.Equals(u, u);
            Vector256<double> evenRows = Halves(polynomial + 4 * a + 2, polynomial + 4 * c + 2);
            Vector256<double> oddRows = Halves(polynomial + 4 * b + 2, polynomial + 4 * d + 2);
            Vector256<double> value = Avx.UnpackHigh(evenRows, oddRows);
            value = Vector256.MultiplyAddEstimate(value, u, Avx.UnpackLow(evenRows, oddRows));
            evenRows = Halves(polynomial + 4 * a, polynomial + 4 * c);
            oddRows = Halves(polynomial + 4 * b, polynomial + 4 * d);
            value = Vector256.MultiplyAddEstimate(value, u, Avx.UnpackHigh(evenRows, oddRows));
            value = Vector256.MultiplyAddEstimate(value, u, Avx.UnpackLow(evenRows, oddRows));
            Vector256.MultiplyAddEstimate(value, Vector256.Load(scale + i), Vector256.Load(target + i)).Store(target + i);
        }

        return (int)i;
    }

    // Four rows' terms are made a power at a time, and transposed.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static nint ScatterByTransposes(float* t, byte* segments, nint count, double* origins, int pieces, double* r, double* sums)
    {
        Vector256<double>* even = (Vector256<double>*)Align(stackalloc double[8 * pieces + 8]);
        Vector256<double>* odd = even + pieces;
        nint i = 0;
        for (; i + 4 <= count; i += 4)
        {
            nint a = segments[i], b = segments[i + 1], c = segments[i + 2], d = segments[i + 3];
            Vector256<double> u = Distances(t + i, origins, a, b, c, d);
            Vector256<double> constant = Vector256.Load(r + i);
            Vector256<double> linear = constant * u;
            Vector256<double> square = linear * u;
            Vector256<double> cube = square * u;
            Vector256<double> low = Avx.UnpackLow(constant, linear);
            Vector256<double> high = Avx.UnpackLow(square, cube);
            Vector256<double> oddLow = Avx.UnpackHigh(constant, linear);
            Vector256<double> oddHigh = Avx.UnpackHigh(square, cube);
            even[a] += Avx.InsertVector128(low, high.GetLower(), 1);
            odd[b] += Avx.InsertVector128(oddLow, oddHigh.GetLower(), 1);
            even[c] += Avx.Permute2x128(low, high, 0x31);
            odd[d] += Avx.Permute2x128(oddLow, oddHigh, 0x31);
        }

        for (int piece = 0; piece < pieces; piece++)
            (Vector256.Load(sums + 4 * piece) + even[piece] + odd[piece]).Store(sums + 4 * piece);
        return i;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Distances(float* t, double* origins, nint a, nint b, nint c, nint d)
    {
        Vector256<double> first = Avx.Blend(Vector256.Create(origins[a]), Vector256.Create(origins[b]), 0b0010);
        Vector256<double> last = Avx.Blend(Vector256.Create(origins[c]), Vector256.Create(origins[d]), 0b1000);
        return Avx.ConvertToVector256Double(Vector128.Load(t)) - Avx.Blend(first, last, 0b1100);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Halves(double* low, double* high) =>
        Avx.InsertVector128(Vector128.Load(low).ToVector256Unsafe(), Vector128.Load(high), 1);

    // Sixteen pieces fit two registers per coefficient, so a permute looks up eight rows at once.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int GatherByPermutes(
        float* t,
        byte* segments,
        int count,
        double* origins,
        int pieces,
        double* polynomial,
        double* scale,
        double* target)
    {
        double* table = Align(stackalloc double[5 * PermutablePieces + 8]);
        for (int piece = 0; piece < pieces; piece++)
        {
            for (int k = 0; k < 4; k++)
                table[k * PermutablePieces + piece] = polynomial[4 * piece + k];
            table[4 * PermutablePieces + piece] = origins[piece];
        }

        int i = 0;
        for (; i + 8 <= count; i += 8)
        {
            Vector128<byte> eightPieces = Vector128.CreateScalarUnsafe(*(ulong*)(segments + i)).AsByte();
            Vector512<long> index = Avx512F.ConvertToVector512Int64(eightPieces);
            Vector512<double> u = Avx512F.ConvertToVector512Double(Vector256.Load(t + i)) - LookUp(table, 4, index);

            // A missing value is at distance 0 in its own piece.
            u &= Vector512.Equals(u, u);
            Vector512<double> value = Avx512F.FusedMultiplyAdd(LookUp(table, 3, index), u, LookUp(table, 2, index));
            value = Avx512F.FusedMultiplyAdd(value, u, LookUp(table, 1, index));
            value = Avx512F.FusedMultiplyAdd(value, u, LookUp(table, 0, index));
            Avx512F.FusedMultiplyAdd(value, Vector512.Load(scale + i), Vector512.Load(target + i)).Store(target + i);
        }

        return i;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> LookUp(double* table, int row, Vector512<long> index) =>
        Avx512F.PermuteVar8x64x2(
            Vector512.Load(table + row * PermutablePieces), index, Vector512.Load(table + row * PermutablePieces + 8));

    private readonly struct Dense : IRowMap
    {
        public static nint Row(ushort* rows, nint entry) => entry;
    }

    private readonly struct Sparse : IRowMap
    {
        public static nint Row(ushort* rows, nint entry) => rows[entry];
    }
}
