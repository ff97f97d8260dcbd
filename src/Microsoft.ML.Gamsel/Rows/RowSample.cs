using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Rows;

/// <summary>
/// The training rows that knots are placed on: all of them up to 50,000, and beyond that those whose draw is under a
/// threshold that halves whenever the sample outgrows its size.
/// </summary>
internal sealed class RowSample(bool[] alwaysDense)
{
    // Past either limit the rows are sampled, so that sorting them takes bounded time and memory.
    private const int MostRowsKeptWhole = 50_000;
    private const long MostBytes = 256L << 20;

    // The size of a sample: ample for placing knots, and still enough for it when wide rows force a smaller one.
    private const int ThinnedRows = 20_000;
    private const int FewestRows = 2_000;

    // Blocks stay whole until they outweigh this. From then on only their sampled rows are held.
    private const long BytesBeforeCopying = 48L << 20;

    private readonly List<RowBlock> _blocks = [];
    private ushort[][]? _sampledRows;
    private uint _threshold = uint.MaxValue;
    private long _rowsSeen;
    private long _bytesSeen;
    private long _bytesHeld;
    private long _bytesAtLastCopy;

    public void Add(RowBlock block)
    {
        Hold(block);
        _rowsSeen += block.Count;
        _bytesSeen += block.Bytes;
        if (_rowsSeen <= MostRowsKeptWhole && _bytesSeen <= MostBytes)
            return;

        double size = Math.Clamp(MostBytes / 4.0 * _rowsSeen / _bytesSeen, FewestRows, ThinnedRows);
        while (_rowsSeen * (_threshold / (double)uint.MaxValue) > size)
            _threshold /= 2;
        if (_bytesHeld > _bytesAtLastCopy + BytesBeforeCopying)
            DropUnsampledRows();
    }

    /// <summary>
    /// Frees the rows once the knots are placed. While rows stream, the collector's slack grows with what stays alive.
    /// </summary>
    public void Release() => _blocks.Clear();

    /// <summary>The sampled rows. Their values are as they were read until the bases are learned.</summary>
    public RowTable ToTable() => new(_blocks, _threshold);

    /// <summary>An upper bound on the number of values that <see cref="Read"/> writes.</summary>
    public int Capacity => _blocks.Sum(block => block.Count);

    /// <summary>Writes a column's sampled values other than zero and NaN, with their weights.</summary>
    /// <returns>How many were written, and the weight of the zeros.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public (int Count, double ZeroWeight) Read(int column, Span<float> values, Span<double> weights)
    {
        // Columns are read on several threads, and any of them may be the first.
        ushort[][] sampledRows = _sampledRows ??= [.. _blocks.Select(SampledRowsOf)];
        int count = 0;
        double zeroWeight = 0;
        Span<float> whole = stackalloc float[RowBlock.Capacity];
        for (int b = 0; b < _blocks.Count; b++)
        {
            RowBlock block = _blocks[b];
            scoped ReadOnlySpan<float> x = block.Values(column);
            double[] w = block.Headers.Weights;
            if (block.IsSparse(column))
            {
                block.CopyColumn(column, whole);
                x = whole;
            }
            else if (sampledRows[b].Length == x.Length && !TensorPrimitives.IsZeroAny(x) && !TensorPrimitives.IsNaNAny(x))
            {
                x.CopyTo(values[count..]);
                w.CopyTo(weights[count..]);
                count += x.Length;
                continue;
            }

            foreach (ushort i in sampledRows[b])
            {
                values[count] = x[i];
                weights[count] = w[i];
                if (x[i] == 0)
                    zeroWeight += w[i];
                else if (!float.IsNaN(x[i]))
                    count++;
            }
        }

        return (count, zeroWeight);
    }

    /// <summary>The range, within limits, of a column's sampled rows whose label is above 0, or else of the others.</summary>
    /// <returns>From infinity down to minus infinity if there are none.</returns>
    public (float Low, float High) Range(int column, bool isPositive, double least, double greatest)
    {
        float low = float.PositiveInfinity;
        float high = float.NegativeInfinity;
        Span<float> x = stackalloc float[RowBlock.Capacity];
        foreach (RowBlock block in _blocks)
        {
            block.CopyColumn(column, x);
            for (int i = 0; i < block.Count; i++)
            {
                bool counts = block.Headers.Draws[i] <= _threshold && x[i] >= least && x[i] <= greatest;
                if (!counts || block.Headers.Labels[i] > 0 != isPositive)
                    continue;
                low = Math.Min(low, x[i]);
                high = Math.Max(high, x[i]);
            }
        }

        return (low, high);
    }

    /// <summary>
    /// The number of different feature vectors, up to the sample's size. Unlike the number of rows, it is the same
    /// whether a row is repeated or weighted.
    /// </summary>
    public int CountDistinctRows()
    {
        var distinct = new HashSet<ulong>();
        foreach (RowBlock block in _blocks)
        {
            var hashes = new ulong[block.Count];
            for (int column = 0; column < block.ColumnCount; column++)
            {
                ReadOnlySpan<float> x = block.Values(column);
                ReadOnlySpan<ushort> rows = block.Rows(column);
                ulong multiplier = SplitMix.Hash((ulong)column) | 1;
                for (int k = 0; k < x.Length; k++)
                    hashes[rows.IsEmpty ? k : rows[k]] += BitConverter.SingleToUInt32Bits(x[k] + 0f) * multiplier;
            }

            distinct.UnionWith(hashes.Where((_, i) => block.Headers.Draws[i] <= _threshold));
        }

        return distinct.Count;
    }

    private void Hold(RowBlock block)
    {
        _sampledRows = null;
        if (_bytesAtLastCopy > 0)
        {
            int[] sampled = Array.ConvertAll(SampledRowsOf(block), row => (int)row);
            if (sampled.Length == 0)
                return;
            block = block.Keep(sampled);
        }

        _blocks.Add(block);
        _bytesHeld += block.Bytes;
    }

    private ushort[] SampledRowsOf(RowBlock block) =>
        [.. Enumerable.Range(0, block.Count).Where(i => block.Headers.Draws[i] <= _threshold).Select(i => (ushort)i)];

    private void DropUnsampledRows()
    {
        var builder = new RowBlockBuilder(alwaysDense, hasOffsets: false, new Workers(1, () => { }));
        RowBlock[] blocks = [.. _blocks];
        _blocks.Clear();
        foreach (RowBlock block in blocks)
        {
            RowHeaders headers = block.Headers;
            var entries = new List<(int Column, float Value)>?[block.Count];
            for (int i = 0; i < block.Count; i++)
                entries[i] = headers.Draws[i] <= _threshold ? [] : null;
            for (int column = 0; column < block.ColumnCount; column++)
            {
                ReadOnlySpan<float> x = block.Values(column);
                ReadOnlySpan<ushort> rows = block.Rows(column);
                for (int k = 0; k < x.Length; k++)
                    entries[rows.IsEmpty ? k : rows[k]]?.Add((column, x[k]));
            }

            for (int i = 0; i < block.Count; i++)
            {
                if (entries[i] is not { } row)
                    continue;
                row.ForEach(entry => builder.Set(entry.Column, entry.Value));
                builder.EndSparse(new RowHeader(headers.Labels[i], headers.Weights[i], 0, headers.Folds[i], headers.Draws[i]));
                if (builder.IsFull)
                    _blocks.Add(builder.Build());
            }
        }

        if (builder.Count > 0)
            _blocks.Add(builder.Build());
        _bytesHeld = _blocks.Sum(block => block.Bytes);
        _bytesAtLastCopy = _bytesHeld;
    }
}
