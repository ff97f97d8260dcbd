using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Rows;

/// <summary>Turns rows, dense or sparse, into column-wise blocks. A block's layout depends on its values alone.</summary>
/// <param name="alwaysDense">Per column, whether zero is a value like any other, as a level's code is.</param>
/// <param name="hasOffsets">Whether rows carry an offset.</param>
/// <param name="workers">Share the transposing.</param>
internal sealed class RowBlockBuilder(bool[] alwaysDense, bool hasOffsets, Workers workers)
{
    // Bounds a block of very wide rows, and with it the time between two looks at cancellation.
    private const int MostValues = 1 << 23;

    // Dense rows are transposed in tiles of this many, so that the reads stay in the cache.
    private const int TileRows = 64;

    // Fewer values are transposed before another thread has started.
    private const int ValuesPerThread = 1 << 16;

    // A column is sparse if at most one row in this many has a value. Each then needs its row's number, and is slower
    // to use.
    private const int SparseRatio = 3;

    private readonly int _width = alwaysDense.Length;
    private readonly List<RowHeader> _headers = [];
    private readonly List<(int Column, ushort Row, float Value)> _entries = [];
    private readonly List<float[]> _tiles = [];
    private int _denseRows;

    public int Count => _headers.Count;

    public bool IsFull => Count == RowBlock.Capacity || (long)_denseRows * _width + _entries.Count >= MostValues;

    /// <summary>Adds a row with a value for every column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddDense(in RowHeader header, ReadOnlySpan<float> values)
    {
        if (_denseRows == Count)
        {
            if (_denseRows % TileRows == 0)
                _tiles.Add(ArrayPool<float>.Shared.Rent(TileRows * _width));
            values.CopyTo(_tiles[^1].AsSpan(_denseRows % TileRows * _width));
            _denseRows++;
        }
        else
        {
            for (int j = 0; j < values.Length; j++)
                Set(j, values[j]);
        }

        _headers.Add(header);
    }

    /// <summary>Sets one value of the next row, which <see cref="EndSparse"/> completes.</summary>
    public void Set(int column, float value)
    {
        if (value != 0)
            _entries.Add((column, (ushort)Count, value));
    }

    public void EndSparse(in RowHeader header) => _headers.Add(header);

    /// <summary>Makes a block of the rows so far, and starts the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RowBlock Build()
    {
        int[] nonZeros = CountNonZeros();
        int[] valueStarts = new int[_width + 1];
        int[] rowStarts = new int[_width + 1];
        for (int j = 0; j < _width; j++)
        {
            bool sparse = !alwaysDense[j] && nonZeros[j] <= Count / SparseRatio;
            valueStarts[j + 1] = valueStarts[j] + (sparse ? nonZeros[j] : Count);
            rowStarts[j + 1] = rowStarts[j] + (sparse ? nonZeros[j] : 0);
        }

        int valueCount = valueStarts[_width];
        float[] values = _denseRows == Count ? GC.AllocateUninitializedArray<float>(valueCount) : new float[valueCount];
        var rows = new ushort[rowStarts[_width]];
        var filled = new int[_width];
        int parts = (long)_denseRows * _width < ValuesPerThread ? 1 : Math.Min(workers.Threads, _width);
        workers.For(parts, part => Transpose(FirstColumnOf(part), FirstColumnOf(part + 1)));
        _tiles.ForEach(tile => ArrayPool<float>.Shared.Return(tile));
        foreach ((int j, ushort row, float value) in _entries)
        {
            if (valueStarts[j + 1] - valueStarts[j] == Count)
                values[valueStarts[j] + row] = value;
            else
                AppendSparse(j, row, value);
        }

        var block = new RowBlock(BuildHeaders(), values, valueStarts, rows, rowStarts);
        _headers.Clear();
        _entries.Clear();
        _tiles.Clear();
        _denseRows = 0;
        return block;

        int FirstColumnOf(int part) => (int)((long)_width * part / parts);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        void AppendSparse(int column, ushort row, float value)
        {
            int at = filled[column];
            values[valueStarts[column] + at] = value;
            rows[rowStarts[column] + at] = row;
            filled[column] = at + 1;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Transpose(int fromColumn, int toColumn)
        {
            for (int t = 0; t < _tiles.Count; t++)
            {
                int first = t * TileRows;
                int count = Math.Min(TileRows, _denseRows - first);
                float[] tile = _tiles[t];
                for (int j = fromColumn; j < toColumn; j++)
                {
                    if (valueStarts[j + 1] - valueStarts[j] == Count)
                    {
                        Gather(ref tile[j], _width, values.AsSpan(valueStarts[j] + first, count));
                        continue;
                    }

                    for (int i = 0; i < count; i++)
                    {
                        if (tile[i * _width + j] != 0)
                            AppendSparse(j, (ushort)(first + i), tile[i * _width + j]);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Gather(ref float source, nint stride, Span<float> target)
    {
        for (int i = 0; i < target.Length; i++)
            target[i] = Unsafe.Add(ref source, i * stride);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] CountNonZeros()
    {
        var counts = new int[_width];
        Span<Vector<int>> vectors = MemoryMarshal.Cast<int, Vector<int>>(counts.AsSpan());
        for (int i = 0; i < _denseRows; i++)
        {
            ReadOnlySpan<float> row = _tiles[i / TileRows].AsSpan(i % TileRows * _width, _width);
            ReadOnlySpan<Vector<float>> packed = MemoryMarshal.Cast<float, Vector<float>>(row);
            for (int k = 0; k < packed.Length; k++)
                vectors[k] -= ~Vector.Equals(packed[k], Vector<float>.Zero);
            for (int j = packed.Length * Vector<float>.Count; j < row.Length; j++)
                counts[j] += row[j] != 0 ? 1 : 0;
        }

        foreach ((int column, _, _) in _entries)
            counts[column]++;
        return counts;
    }

    private RowHeaders BuildHeaders()
    {
        double[]? offsets = hasOffsets ? new double[Count] : null;
        var headers = new RowHeaders(new double[Count], new double[Count], offsets, new short[Count], new uint[Count])
        {
            Groups = _headers[0].Group is null ? null : new uint[Count],
        };
        for (int i = 0; i < Count; i++)
        {
            RowHeader header = _headers[i];
            headers.Labels[i] = header.Label;
            headers.Weights[i] = header.Weight;
            headers.Offsets?[i] = header.Offset;
            headers.Folds[i] = header.Fold;
            headers.Draws[i] = header.Draw;
            headers.Groups?[i] = header.Group!.Value;
        }

        return headers;
    }
}
