using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Statistics.Splines;

/// <summary>The staged rows that have a curve's splines, in the order of their pieces.</summary>
internal sealed unsafe class SortedCurve(SplineColumn column, int capacity) : IDisposable
{
    /// <summary>How many entries ahead a loop may look, to fetch their rows early. Those past the end are of row 0.</summary>
    public const int LookAhead = 4;

    private readonly Rented<Entry> _entries = new(capacity + LookAhead);

    /// <summary>Each piece's first entry, and last their number.</summary>
    public int[] Firsts { get; } = new int[column.Splines.Origins.Length + 1];

    public Span<Entry> Entries => _entries.Span;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sort(RowStage stage)
    {
        using var rentedEntries = new Rented<Entry>(stage.Count);
        using var rentedPieces = new Rented<byte>(stage.Count);
        int* next = stackalloc int[Firsts.Length];
        fixed (Entry* unsorted = rentedEntries.Span, sorted = Entries)
        fixed (byte* pieces = rentedPieces.Span)
        {
            int count = 0;
            for (int panel = 0; panel < stage.PanelCount; panel++)
                count += List(stage, panel, unsorted + count, pieces + count);
            for (int i = 0; i < count; i++)
                next[pieces[i]]++;
            for (int piece = 0; piece + 1 < Firsts.Length; piece++)
            {
                Firsts[piece + 1] = Firsts[piece] + next[piece];
                next[piece] = Firsts[piece];
            }

            Scatter(unsorted, pieces, count, next, sorted);
            Entries.Slice(count, LookAhead).Clear();
        }
    }

    public void Dispose() => _entries.Dispose();

    // Four entries get their places before any is stored, since a load may wait for the addresses of all earlier stores.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scatter(Entry* unsorted, byte* pieces, nint count, int* next, Entry* sorted)
    {
        nint i = 0;
        for (; i + 4 <= count; i += 4)
        {
            nint a = pieces[i], b = pieces[i + 1], c = pieces[i + 2], d = pieces[i + 3];
            nint placeA = next[a]++, placeB = next[b]++, placeC = next[c]++, placeD = next[d]++;
            sorted[placeA] = unsorted[i];
            sorted[placeB] = unsorted[i + 1];
            sorted[placeC] = unsorted[i + 2];
            sorted[placeD] = unsorted[i + 3];
        }

        for (; i < count; i++)
            sorted[next[pieces[i]]++] = unsorted[i];
    }

    // Writes a panel's entries with their pieces, and returns their number.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private int List(RowStage stage, int index, Entry* entries, byte* pieces)
    {
        Panel panel = stage.PanelAt(index);
        int firstRow = stage.FirstRowOf(index);
        ReadOnlySpan<(int, int)> stored = panel.Entries(column.Column, stackalloc (int, int)[Panel.MostRows + 1]);
        fixed (float* positions = column.Positions(panel.Block))
        fixed (byte* segments = panel.Block.Segments(column.Column))
        fixed (ushort* rows = panel.Rows)
        fixed (double* weights = stage.ValuesOf(index).Weights)
        {
            foreach ((int entry, int place) in stored)
            {
                *entries++ = new Entry(weights[rows[place]], positions[entry], firstRow + place);
                *pieces++ = segments[entry];
            }
        }

        return stored.Length;
    }

    /// <summary>A staged row with its weight and its position on the curve's axis.</summary>
    public readonly record struct Entry(double Weight, float Position, int Row);
}
