using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Terms;

namespace Microsoft.ML.Gamsel.Statistics.Splines;

/// <summary>The staged rows that have a curve's splines, in the order of their pieces.</summary>
internal sealed class SortedCurve(SplineColumn column, int capacity) : IDisposable
{
    /// <summary>How many entries ahead a loop may look, to fetch their rows early. Those past the end are of row 0.</summary>
    public const int LookAhead = 4;

    private readonly Rented<Entry> _entries = new(capacity + LookAhead);

    /// <summary>Each piece's first entry, and last their number.</summary>
    public int[] Firsts { get; } = new int[column.Splines.Origins.Length + 1];

    public Span<Entry> Entries => _entries.Span;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void Sort(RowStage stage)
    {
        using var rentedEntries = new Rented<Entry>(stage.Count);
        using var rentedPieces = new Rented<byte>(stage.Count);
        Span<Entry> unsorted = rentedEntries.Span;
        Span<byte> pieces = rentedPieces.Span;
        Span<(int, int)> buffer = stackalloc (int, int)[Panel.MostRows + 1];
        Span<int> next = stackalloc int[Firsts.Length];
        next.Clear();
        int count = 0;
        for (int p = 0; p < stage.PanelCount; p++)
        {
            Panel panel = stage.PanelAt(p);
            ReadOnlySpan<float> positions = column.Positions(panel.Block);
            ReadOnlySpan<byte> segments = panel.Block.Segments(column.Column);
            ReadOnlySpan<ushort> rows = panel.Rows;
            double[] weights = stage.ValuesOf(p).Weights;
            int firstRow = stage.FirstRowOf(p);
            foreach ((int entry, int place) in panel.Entries(column.Column, buffer))
            {
                unsorted[count] = new Entry(weights[rows[place]], positions[entry], firstRow + place);
                pieces[count] = segments[entry];
                next[segments[entry]]++;
                count++;
            }
        }

        for (int piece = 0; piece + 1 < Firsts.Length; piece++)
            Firsts[piece + 1] = Firsts[piece] + next[piece];
        Firsts.CopyTo(next);
        Span<Entry> sorted = Entries;
        for (int i = 0; i < count; i++)
            sorted[next[pieces[i]]++] = unsorted[i];
        sorted.Slice(count, LookAhead).Clear();
    }

    public void Dispose() => _entries.Dispose();

    /// <summary>A staged row with its weight and its position on the curve's axis.</summary>
    public readonly record struct Entry(double Weight, float Position, int Row);
}
