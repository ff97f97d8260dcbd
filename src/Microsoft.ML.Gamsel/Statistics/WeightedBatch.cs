using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Statistics;

/// <summary>Some consecutive blocks of a pass, under one label's weights and response at a time.</summary>
internal sealed class WeightedBatch
{
    // Streamed blocks stay in memory until their batch is done.
    private const long MostBytes = 32L << 20;

    // Several blocks, so that threads can share them.
    private const long FewestRows = 8 * RowBlock.Capacity;

    private readonly List<WeightedRows> _rows = [];

    public List<RowBlock> Blocks { get; } = [];

    /// <summary>Whether the pass has ended. The last batch may be empty.</summary>
    public bool IsLast { get; private set; }

    public long RowCount { get; private set; }

    /// <summary>Takes the next blocks, until it has at least so many rows or memory forbids.</summary>
    public void Fill(IEnumerator<RowBlock> blocks, long rows)
    {
        Blocks.Clear();
        RowCount = 0;
        IsLast = false;
        for (long bytes = 0; RowCount < Math.Max(rows, FewestRows) && bytes < MostBytes; bytes += blocks.Current.Bytes)
        {
            IsLast = !blocks.MoveNext();
            if (IsLast)
                return;
            Blocks.Add(blocks.Current);
            RowCount += blocks.Current.Count;
        }
    }

    /// <summary>The result holds until the next call.</summary>
    public List<WeightedRows> Weigh(WorkingValues values, int label, Workers workers)
    {
        while (_rows.Count < Blocks.Count)
            _rows.Add(new WeightedRows());
        workers.For(Blocks.Count, b =>
        {
            int count = Blocks[b].Count;
            _rows[b].Block = Blocks[b];
            values(Blocks[b], label, _rows[b].Weights.AsSpan(0, count), _rows[b].Response.AsSpan(0, count));
        });
        return _rows[..Blocks.Count];
    }
}
