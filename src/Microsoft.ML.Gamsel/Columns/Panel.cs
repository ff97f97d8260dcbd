using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Columns;

/// <summary>
/// A few rows of a block, whose columns groups write into a row-major matrix from left to right. Zeros that a column
/// leaves out are already there.
/// </summary>
internal readonly ref struct Panel
{
    public const int MostRows = 64;

    /// <summary>Doubles past a row's last column, which a group may overwrite with zeros.</summary>
    public const int Slack = 16;

    private readonly ReadOnlySpan<ushort> _rows;
    private readonly ReadOnlySpan<int> _starts;

    /// <param name="block">The block.</param>
    /// <param name="rows">The rows, rising.</param>
    /// <param name="starts">
    /// For each row of the block from the first of those to the last, where it starts in the matrix; negative if it
    /// is not one of them.
    /// </param>
    public Panel(RowBlock block, ReadOnlySpan<ushort> rows, ReadOnlySpan<int> starts)
    {
        Block = block;
        _rows = rows;
        _starts = starts;
    }

    public RowBlock Block { get; }

    /// <summary>The block's rows, rising.</summary>
    public ReadOnlySpan<ushort> Rows => _rows;

    /// <summary>The same rows, so many times as far apart in the matrix.</summary>
    /// <param name="factor">Positive.</param>
    /// <param name="buffer">Room for the block's rows.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Panel Spread(int factor, Span<int> buffer)
    {
        Range spanned = _rows[0]..(_rows[^1] + 1);
        TensorPrimitives.Multiply(_starts[spanned], factor, buffer[spanned]);
        return new Panel(Block, _rows, buffer);
    }

    /// <summary>
    /// Lists the values that a column stores for these rows: where each is stored, and where its row starts in the
    /// matrix.
    /// </summary>
    /// <param name="column">The block's column.</param>
    /// <param name="buffer">Room for <see cref="MostRows"/> and one more.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<(int Entry, int Start)> Entries(int column, Span<(int, int)> buffer)
    {
        int count = 0;
        if (!Block.IsSparse(column))
        {
            ReadOnlySpan<ushort> rows = _rows;
            ReadOnlySpan<int> starts = _starts;
            buffer = buffer[..rows.Length];
            for (int i = 0; i < rows.Length; i++)
                buffer[i] = (rows[i], starts[rows[i]]);
            return buffer;
        }

        // A search without branches, since its comparisons are coin tosses.
        ReadOnlySpan<ushort> stored = Block.Rows(column);
        int k = 0;
        int first = _rows[0];
        int last = _rows[^1];
        for (int length = stored.Length; length > 1; length -= length / 2)
        {
            int half = length / 2;
            int onesIfBefore = (stored[k + half] - first) >> 31;
            k += half & onesIfBefore;
        }

        k += k < stored.Length && stored[k] < first ? 1 : 0;
        for (; k < stored.Length && stored[k] <= last; k++)
        {
            buffer[count] = (k, _starts[stored[k]]);
            count += _starts[stored[k]] >= 0 ? 1 : 0;
        }

        return buffer[..count];
    }
}
