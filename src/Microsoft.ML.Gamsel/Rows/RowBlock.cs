using System.Runtime.CompilerServices;

namespace Microsoft.ML.Gamsel.Rows;

/// <summary>
/// Up to <see cref="Capacity"/> rows, stored by column. A column that is mostly zeros keeps only its other values.
/// This is the compact copy of the data: bases add a byte per value and are never stored expanded.
/// </summary>
internal sealed class RowBlock
{
    public const int Capacity = 4096;

    /// <summary>The fold of a row that every fit trains on.</summary>
    public const short NoFold = -1;

    /// <summary>The fold of the rows of a validation set, which no fit trains on.</summary>
    public const short ValidationFold = short.MaxValue;

    private readonly int[] _valueStarts;
    private readonly int[] _rowStarts;
    private readonly float[] _values;
    private readonly ushort[] _rows;
    private readonly RowHeaders _asRead;
    private byte[]? _segments;
    private float[]? _rescaled;

    public RowBlock(RowHeaders headers, float[] values, int[] valueStarts, ushort[] rows, int[] rowStarts)
    {
        Headers = headers;
        _asRead = headers;
        _values = values;
        _valueStarts = valueStarts;
        _rows = rows;
        _rowStarts = rowStarts;
    }

    public RowHeaders Headers { get; private set; }

    public int Count => Headers.Labels.Length;

    public int ColumnCount => _valueStarts.Length - 1;

    public bool IsValidation => Headers.Folds[0] == ValidationFold;

    /// <summary>
    /// The memory that the block takes once its bases have encoded it, short of <see cref="RescaledBytes"/>.
    /// </summary>
    public long Bytes => 5L * _values.Length + 2L * _rows.Length + 8L * ColumnCount + 30L * Count;

    /// <summary>The further memory that the block takes if any column's basis has an axis of its own.</summary>
    public long RescaledBytes => sizeof(float) * (long)_values.Length;

    public bool HasSparseColumns => _values.Length < (long)Count * ColumnCount;

    public bool IsSparse(int column) => _valueStarts[column + 1] - _valueStarts[column] < Count;

    /// <summary>A value per row or, in a sparse column, per entry of <see cref="Rows"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<float> Values(int column) => Slice(_values, column);

    /// <summary>The rows of a sparse column's values, rising. Empty for a dense column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<ushort> Rows(int column) => _rows.AsSpan(_rowStarts[column].._rowStarts[column + 1]);

    /// <summary>For each value, the piece of its basis that it falls in. The basis fills this in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> Segments(int column) => Slice(Beside(ref _segments), column);

    /// <summary>
    /// Each value on the axis of its basis, where that is not the feature's own. The basis fills this in.
    /// </summary>
    public Span<float> Rescaled(int column) => Slice(Beside(ref _rescaled), column);

    public float ValueAt(int row, int column)
    {
        int at = IsSparse(column) ? Rows(column).BinarySearch((ushort)row) : row;
        return at < 0 ? 0 : Values(column)[at];
    }

    /// <summary>Makes the offsets those that were read plus these, which it takes over. Null adds nothing.</summary>
    public void AddToOffsets(double[]? more)
    {
        for (int i = 0; more is not null && _asRead.Offsets is not null && i < Count; i++)
            more[i] += _asRead.Offsets[i];
        Headers = more is null ? _asRead : _asRead with { Offsets = more };
    }

    /// <summary>The same values, not yet encoded, under other headers.</summary>
    public RowBlock With(RowHeaders headers) => new(headers, _values, _valueStarts, _rows, _rowStarts);

    /// <summary>A block with values of its own, not yet encoded.</summary>
    public RowBlock Copy() => new(_asRead, [.. _values], _valueStarts, _rows, _rowStarts);

    /// <summary>A block of some of these rows, not yet encoded.</summary>
    /// <param name="kept">Rising, and at least one.</param>
    public RowBlock Keep(int[] kept)
    {
        List<float> values = [];
        List<ushort> rows = [];
        var valueStarts = new int[ColumnCount + 1];
        var rowStarts = new int[ColumnCount + 1];
        for (int column = 0; column < ColumnCount; column++)
        {
            ReadOnlySpan<float> own = Values(column);
            if (IsSparse(column))
            {
                for (int k = 0; k < own.Length; k++)
                {
                    if (Array.BinarySearch(kept, (int)Rows(column)[k]) is >= 0 and int row)
                    {
                        values.Add(own[k]);
                        rows.Add((ushort)row);
                    }
                }

                // A column with a value in every row is dense.
                if (rows.Count - rowStarts[column] == kept.Length)
                    rows.RemoveRange(rowStarts[column], kept.Length);
            }
            else
            {
                foreach (int row in kept)
                    values.Add(own[row]);
            }

            valueStarts[column + 1] = values.Count;
            rowStarts[column + 1] = rows.Count;
        }

        return new RowBlock(Headers.Keep(kept), [.. values], valueStarts, [.. rows], rowStarts);
    }

    /// <summary>Writes a column with its zeros.</summary>
    public void CopyColumn(int column, Span<float> target)
    {
        Span<float> values = Values(column);
        if (!IsSparse(column))
        {
            values.CopyTo(target);
            return;
        }

        target[..Count].Clear();
        ReadOnlySpan<ushort> rows = Rows(column);
        for (int k = 0; k < rows.Length; k++)
            target[rows[k]] = values[k];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<T> Slice<T>(T[] array, int column) => array.AsSpan(_valueStarts[column].._valueStarts[column + 1]);

    // Columns are encoded on several threads, and any of them may be the first.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T[] Beside<T>(ref T[]? array)
    {
        if (array is null)
            Interlocked.CompareExchange(ref array, new T[_values.Length], null);
        return array;
    }
}

/// <summary>What a block knows of each row besides its features.</summary>
/// <param name="Labels">The response; a class index for classifiers.</param>
/// <param name="Weights">Positive example weights.</param>
/// <param name="Offsets">Added to the score on the link scale; null without an offset column.</param>
/// <param name="Folds">The fold that holds the row out.</param>
/// <param name="Draws">A seeded random number per row, by which rows are sampled.</param>
internal sealed record RowHeaders(double[] Labels, double[] Weights, double[]? Offsets, short[] Folds, uint[] Draws)
{
    /// <summary>A hash of each row's group; null if rows are independent.</summary>
    public uint[]? Groups { get; init; }

    /// <summary>Those of some of the rows.</summary>
    public RowHeaders Keep(int[] rows)
    {
        return new RowHeaders(Pick(Labels), Pick(Weights), Offsets is null ? null : Pick(Offsets), Pick(Folds), Pick(Draws))
        {
            Groups = Groups is null ? null : Pick(Groups),
        };

        T[] Pick<T>(T[] all) => Array.ConvertAll(rows, row => all[row]);
    }
}

/// <summary>One row of <see cref="RowHeaders"/>.</summary>
internal readonly record struct RowHeader(double Label, double Weight, double Offset, short Fold, uint Draw)
{
    public uint? Group { get; init; }
}
