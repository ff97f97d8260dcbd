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
    private const int TileRows = 64, ValuesPerThread = 1 << 16;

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
            values.CopyTo(_tiles[^1].AsSpan(_denseRows++ % TileRows * _width));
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
        int[] nonZeros = CountNonZeros(), valueStarts = new int[_width + 1], rowStarts = new int[_width + 1];
        for (int j = 0; j < _width; j++)
        {
            bool sparse = !alwaysDense[j] && nonZeros[j] <= Count / 3;
            valueStarts[j + 1] = valueStarts[j] + (sparse ? nonZeros[j] : Count);
            rowStarts[j + 1] = rowStarts[j] + (sparse ? nonZeros[j] : 0);
        }

        float[] values = _denseRows == Count ? GC.AllocateUninitializedArray<float>(valueStarts[_width]) : new float[valueStarts[_width]];
        var rows = new ushort[rowStarts[_width]];
        var filled = new int[_width];
        int parts = (long)_denseRows * _width < ValuesPerThread ? 1 : Math.Min(workers.Threads, _width);
        workers.For(parts, part => Transpose((int)((long)_width * part / parts), (int)((long)_width * (part + 1) / parts)));
        _tiles.ForEach(tile => ArrayPool<float>.Shared.Return(tile));
        foreach ((int j, ushort row, float value) in _entries)
        {
            if (valueStarts[j + 1] - valueStarts[j] == Count)
                values[valueStarts[j] + row] = value;
            else
                (values[valueStarts[j] + filled[j]], rows[rowStarts[j] + filled[j]++]) = (value, row);
        }

        var block = new RowBlock(BuildHeaders(), values, valueStarts, rows, rowStarts);
        _headers.Clear();
        _entries.Clear();
        _tiles.Clear();
        _denseRows = 0;
        return block;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Transpose(int fromColumn, int toColumn)
        {
            for (int t = 0; t < _tiles.Count; t++)
            {
                int first = t * TileRows, count = Math.Min(TileRows, _denseRows - first);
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
                            (values[valueStarts[j] + filled[j]], rows[rowStarts[j] + filled[j]++]) = (tile[i * _width + j], (ushort)(first + i));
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
        var headers = new RowHeaders(new double[Count], new double[Count], hasOffsets ? new double[Count] : null, new short[Count], new uint[Count]);
        for (int i = 0; i < Count; i++)
        {
            (headers.Labels[i], headers.Weights[i], double offset, headers.Folds[i], headers.Draws[i]) = _headers[i];
            headers.Offsets?[i] = offset;
        }

        return headers;
    }
}
