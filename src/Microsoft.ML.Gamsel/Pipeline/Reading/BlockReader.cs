using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Pipeline.Reading;

/// <summary>Reads a data view as blocks of rows, the same ones on every pass.</summary>
/// <param name="data">The rows.</param>
/// <param name="columns">The columns to read, whose types have been checked.</param>
/// <param name="map">Where the feature vector's slots go.</param>
/// <param name="createHeaders">Makes the reader of a cursor's other columns.</param>
/// <param name="workers">Threads and cancellation.</param>
internal sealed class BlockReader(
    IDataView data,
    InputColumns columns,
    SlotMap map,
    Func<DataViewRowCursor, RowHeaderReader> createHeaders,
    Workers workers)
{
    // The source may be slow, so cancellation cannot wait for the end of a block.
    private const int RowsPerCancellationCheck = 16;

    // About a batch of the cross products, so that reading goes on while one is multiplied out.
    private const long BytesAhead = 16L << 20;

    private readonly int[] _oneHotColumns =
        [.. Enumerable.Range(0, map.Columns.Length).Where(j => map.Columns[j].OneHotSlots > 0)];

    private readonly int[] _columnOfSlot = map.ColumnOfEachSlot();

    // Of each block of the first pass.
    private readonly List<int> _fingerprints = [];

    /// <summary>Says, when a pass starts, which columns must store their zeros.</summary>
    public Func<bool[]> DenseColumns { get; init; } = () => map.Categorical;

    /// <summary>Whether to refuse a pass whose rows are not those of the first, in the same order.</summary>
    public bool NeedsSameOrder { get; init; }

    /// <summary>Whether a pass has been refused for that reason.</summary>
    public bool HasChanged { get; private set; }

    /// <summary>The usable rows of the first whole pass, and those that it skipped.</summary>
    public (long Rows, long MissingLabels, long ZeroWeights)? Counts { get; private set; }

    /// <summary>One pass. With more than one thread, later blocks are read while the earlier ones are used.</summary>
    public IEnumerable<RowBlock> Read()
    {
        using IEnumerator<RowBlock> blocks = ReadInTurn().GetEnumerator();
        while (blocks.MoveNext())
        {
            RowBlock first = blocks.Current;
            if (workers.Threads == 1 || first.Count < RowBlock.Capacity)
            {
                yield return first;
                continue;
            }

            using var later = new Prefetcher<RowBlock>(blocks, (int)Math.Max(BytesAhead / first.Bytes, 1));
            for (RowBlock? block = first; block is not null; block = later.Take())
                yield return block;
        }
    }

    private IEnumerable<RowBlock> ReadInTurn()
    {
        string?[] names = [columns.Features, columns.Label, columns.Weight, columns.Offset, columns.Group];
        DataViewSchema.Column[] wanted = [.. names.OfType<string>().Distinct().Select(name => data.Schema[name])];
        using DataViewRowCursor cursor = MergedCursor.Open(data, wanted, workers);
        ValueGetter<VBuffer<float>> getFeatures = cursor.GetGetter<VBuffer<float>>(data.Schema[columns.Features]);
        RowHeaderReader headers = createHeaders(cursor);
        var builder = new RowBlockBuilder(DenseColumns(), columns.Offset is not null, workers);
        var codes = new float[map.Columns.Length];
        VBuffer<float> features = default;
        long rows = 0;
        for (int index = 0; Fill(cursor, getFeatures, headers, builder, ref features, codes); index++)
        {
            RowBlock block = builder.Build();
            rows += block.Count;
            if (NeedsSameOrder)
                CompareWithFirstPass(block, index);
            yield return block;
        }

        Counts ??= (rows, headers.MissingLabels, headers.ZeroWeights);
        if (Counts.Value.Rows != rows)
        {
            throw new InvalidOperationException(
                $"The data gave {Counts.Value.Rows} rows and then {rows}, " +
                "but data that do not fit in memory are read more than once. " +
                "Make the source repeatable, or raise MemoryBudgetInMegabytes.");
        }
    }

    private static int Fingerprint(RowBlock block)
    {
        var hash = default(HashCode);
        hash.AddBytes(MemoryMarshal.AsBytes<double>(block.Headers.Labels));
        hash.AddBytes(MemoryMarshal.AsBytes<double>(block.Headers.Weights));
        hash.AddBytes(MemoryMarshal.AsBytes<double>(block.Headers.Offsets));
        hash.AddBytes(MemoryMarshal.AsBytes<short>(block.Headers.Folds));
        for (int column = 0; column < block.ColumnCount; column++)
        {
            hash.AddBytes(MemoryMarshal.AsBytes(block.Values(column)));
            hash.AddBytes(MemoryMarshal.AsBytes(block.Rows(column)));
        }

        return hash.ToHashCode();
    }

    // One-hot blocks that come dense are nearly all zeros.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int NextValue(ReadOnlySpan<float> values, int from)
    {
        for (; from + Vector256<float>.Count <= values.Length; from += Vector256<float>.Count)
        {
            Vector256<float> isZero = Vector256.Equals(Vector256.Create(values[from..]), Vector256<float>.Zero);
            uint set = (~isZero).ExtractMostSignificantBits();
            if (set != 0)
                return from + BitOperations.TrailingZeroCount(set);
        }

        while (from < values.Length && values[from] == 0)
            from++;
        return from;
    }

    // Folds are dealt by position, so rows that move would give the solver another problem on every pass.
    private void CompareWithFirstPass(RowBlock block, int index)
    {
        int fingerprint = Fingerprint(block);
        if (Counts is null)
            _fingerprints.Add(fingerprint);
        if (index < _fingerprints.Count && fingerprint == _fingerprints[index])
            return;

        HasChanged = true;
        throw new InvalidOperationException(
            "The data gave other rows, or the same in another order, when they were read again, " +
            "as data that do not fit in memory are. Make the source repeatable, with a seed for any shuffle and " +
            "ORDER BY in any query, or raise MemoryBudgetInMegabytes.");
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Fill(
        DataViewRowCursor cursor,
        ValueGetter<VBuffer<float>> getFeatures,
        RowHeaderReader headers,
        RowBlockBuilder builder,
        ref VBuffer<float> features,
        float[] codes)
    {
        for (int seen = 0; !builder.IsFull && cursor.MoveNext(); seen++)
        {
            if (seen % RowsPerCancellationCheck == 0)
                workers.CheckAlive();
            if (!headers.TryRead(out RowHeader header))
                continue;

            getFeatures(ref features);
            if (features.Length != _columnOfSlot.Length)
            {
                throw new InvalidOperationException(
                    $"The feature column '{columns.Features}' has {features.Length} values " +
                    $"in row {cursor.Position} (from 0), but its type says {_columnOfSlot.Length}. Give every row that many.");
            }

            if (features.IsDense && _oneHotColumns.Length == 0)
                builder.AddDense(header, features.GetValues());
            else
            {
                SetValues(features, builder, codes, cursor);
                builder.EndSparse(header);
            }
        }

        return builder.Count > 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetValues(in VBuffer<float> features, RowBlockBuilder builder, float[] codes, DataViewRowCursor cursor)
    {
        foreach (int column in _oneHotColumns)
            codes[column] = map.NoLevel;
        ReadOnlySpan<float> values = features.GetValues();
        ReadOnlySpan<int> slots = features.GetIndices();
        for (int k = NextValue(values, 0); k < values.Length; k = NextValue(values, k + 1))
        {
            int slot = slots.IsEmpty ? k : slots[k];
            int column = _columnOfSlot[slot];
            if (map.Columns[column].OneHotSlots == 0)
                builder.Set(column, values[k]);
            else if (codes[column] >= 0 && !float.IsNaN(values[k]))
            {
                throw new InvalidOperationException(
                    $"The one-hot feature '{map.Columns[column].Name}' has more than one slot set " +
                    $"in row {cursor.Position} (from 0). " +
                    "Encode it with the Indicator output kind, and do not normalize it in a way that moves zeros.");
            }
            else if (!float.IsNaN(values[k]))
                codes[column] = slot - map.Columns[column].Slot;
        }

        foreach (int column in _oneHotColumns)
            builder.Set(column, codes[column]);
    }
}
