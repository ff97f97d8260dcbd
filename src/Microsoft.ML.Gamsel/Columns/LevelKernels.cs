using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Microsoft.ML.Gamsel.Columns;

/// <summary>Products with the indicators of a column of level codes. A code that is out of range has no level.</summary>
internal static unsafe class LevelKernels
{
    // Rows take turns among so many tables, since a run of one level would wait on its own stores.
    private const int Tables = 4;

    // Tables pay for their clearing if there are so many rows to a level.
    private const int RowsPerLevel = 16;

    /// <summary>target += factor * scale * (the effect of each row's level, or else <paramref name="unseen"/>).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(
        ReadOnlySpan<float> codes,
        ReadOnlySpan<double> effects,
        double unseen,
        double factor,
        ReadOnlySpan<double> scale,
        Span<double> target)
    {
        uint size = (uint)effects.Length;
        fixed (float* c = codes)
        fixed (double* e = effects, s = scale[..codes.Length], y = target[..codes.Length])
        {
            nint i = 0;
            for (; i + 4 <= codes.Length && TryIndex(c + i, size, out Vector128<uint> at); i += 4)
            {
                Vector256<double> values = Vector256.Create(e[at[0]], e[at[1]], e[at[2]], e[at[3]]);
                (Vector256.Load(y + i) + factor * Vector256.Load(s + i) * values).Store(y + i);
            }

            for (; i < codes.Length; i++)
            {
                uint code = (uint)float.ConvertToIntegerNative<int>(c[i]);
                y[i] += factor * s[i] * (code < size ? e[code] : unseen);
            }
        }
    }

    /// <summary>Adds to each level's sum the factor times the r of its rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Sum(ReadOnlySpan<float> codes, ReadOnlySpan<double> r, double factor, Span<double> sums)
    {
        uint size = (uint)sums.Length;
        fixed (float* c = codes)
        fixed (double* pr = r[..codes.Length])
        {
            nint i = 0;
            if (size <= codes.Length / RowsPerLevel)
            {
                double* first = stackalloc double[Tables * sums.Length];
                double* second = first + size, third = second + size, fourth = third + size;
                for (; i + Tables <= codes.Length && TryIndex(c + i, size, out Vector128<uint> at); i += Tables)
                {
                    first[at[0]] += pr[i];
                    second[at[1]] += pr[i + 1];
                    third[at[2]] += pr[i + 2];
                    fourth[at[3]] += pr[i + 3];
                }

                for (int level = 0; level < sums.Length; level++)
                    sums[level] += factor * (first[level] + second[level] + third[level] + fourth[level]);
            }

            for (; i < codes.Length; i++)
            {
                int code = float.ConvertToIntegerNative<int>(c[i]);
                if ((uint)code < size)
                    sums[code] += factor * pr[i];
            }
        }
    }

    // Training rows always have a level.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryIndex(float* codes, uint size, out Vector128<uint> indices)
    {
        indices = Vector128.ConvertToInt32Native(Vector128.Load(codes)).AsUInt32();
        return Vector128.LessThanAll(indices, Vector128.Create(size));
    }
}
