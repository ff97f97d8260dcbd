using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Microsoft.ML.Gamsel.Numerics;

/// <summary>
/// Sorts singles in four passes. A comparison sort of every feature would cost more than the Gram matrix.
/// </summary>
internal static unsafe class RadixSort
{
    /// <summary>Sorts values that hold no NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Sort(Span<float> values)
    {
        uint[] spare = ArrayPool<uint>.Shared.Rent(values.Length);
        int* starts = stackalloc int[4 * 256];
        int n = values.Length;
        fixed (uint* keys = MemoryMarshal.Cast<float, uint>(values), other = spare)
        {
            for (int i = 0; i < n; i++)
            {
                // Flipping a negative's bits, and a positive's sign, makes integer order the numeric one.
                uint key = keys[i] ^ ((uint)((int)keys[i] >> 31) | 0x8000_0000);
                keys[i] = key;
                starts[key & 255]++;
                starts[256 + ((key >> 8) & 255)]++;
                starts[512 + ((key >> 16) & 255)]++;
                starts[768 + (key >> 24)]++;
            }

            for (int pass = 0; pass < 4; pass++)
            {
                int* start = starts + 256 * pass;
                int total = 0;
                for (int digit = 0; digit < 256; digit++)
                {
                    int count = start[digit];
                    start[digit] = total;
                    total += count;
                }

                uint* from = pass % 2 == 0 ? keys : other;
                uint* to = pass % 2 == 0 ? other : keys;
                Scatter(from, from + n, 8 * pass, start, to);
            }

            for (int i = 0; i < n; i++)
                keys[i] ^= (uint)((int)~keys[i] >> 31) | 0x8000_0000;
        }

        ArrayPool<uint>.Shared.Return(spare);
    }

    // Four keys get their places before any is stored, since a load may wait for the addresses of all earlier stores.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scatter(uint* from, uint* end, int shift, int* next, uint* to)
    {
        for (; from + 4 <= end; from += 4)
        {
            uint a = from[0], b = from[1], c = from[2], d = from[3];
            int placeA = next[(byte)(a >> shift)]++;
            int placeB = next[(byte)(b >> shift)]++;
            int placeC = next[(byte)(c >> shift)]++;
            int placeD = next[(byte)(d >> shift)]++;
            to[placeA] = a;
            to[placeB] = b;
            to[placeC] = c;
            to[placeD] = d;
        }

        for (; from < end; from++)
            to[next[(byte)(*from >> shift)]++] = *from;
    }
}
