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
                int shift = 8 * pass;
                for (int i = 0; i < n; i++)
                {
                    uint key = from[i];
                    int* next = start + ((key >> shift) & 255);
                    int at = *next;
                    *next = at + 1;
                    to[at] = key;
                }
            }

            for (int i = 0; i < n; i++)
                keys[i] ^= (uint)((int)~keys[i] >> 31) | 0x8000_0000;
        }

        ArrayPool<uint>.Shared.Return(spare);
    }
}
