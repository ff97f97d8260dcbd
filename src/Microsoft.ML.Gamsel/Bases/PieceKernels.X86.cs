using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Microsoft.ML.Gamsel.Bases;

// The loops over a dense column of cubics that take several rows at once. Each returns how many it has done.
internal static unsafe partial class PieceKernels
{
    // The doubles in the two 512-bit registers that one permute chooses from.
    private const int PermutablePieces = 16;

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
    private static nint ScatterByTransposes(
        float* t, byte* segments, nint count, double* origins, int pieces, double* r, double* sums)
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
}
