namespace Microsoft.ML.Gamsel.Rows;

/// <summary>The rows of a fit: in memory while they fit a budget, and otherwise read again for each pass.</summary>
/// <param name="source">Gives the same blocks, newly made, each time that it is enumerated.</param>
internal sealed class RowStore(IEnumerable<RowBlock> source)
{
    // The head ends with the block that takes it past either limit: enough rows to judge residuals, in little memory.
    private const int HeadRows = 2 * RowBlock.Capacity;
    private const long HeadBytes = 16L << 20;

    // Less than this is small beside the runtime's own memory.
    private const long BytesWorthCollecting = 32L << 20;

    private IEnumerable<RowBlock> _source = source;
    private Action<RowBlock>? _encode;
    private Func<RowBlock, double[]>? _moreOffsets;
    private long _plainBytes;
    private long _rescaledBytes;

    /// <summary>The blocks, if they are in memory.</summary>
    public IReadOnlyList<RowBlock>? Cached { get; private set; }

    /// <summary>The first training blocks of the latest pass, which are kept even when the rows are streamed.</summary>
    public IReadOnlyList<RowBlock> Head { get; private set; } = [];

    /// <summary>What the blocks take in memory, or would.</summary>
    public long Bytes => _plainBytes + (MayBeRescaled ? _rescaledBytes : 0);

    /// <summary>Whether the values may get a second copy, which is assumed until their bases say otherwise.</summary>
    public bool MayBeRescaled { get; set; } = true;

    public IEnumerable<RowBlock> Blocks => Cached ?? Stream();

    /// <summary>The blocks as they are read, before any encoding.</summary>
    public IEnumerable<RowBlock> Source => _source;

    /// <summary>The same rows, streamed from a copy of <see cref="Source"/>, for a fit that may change their encoding.</summary>
    public RowStore From(IEnumerable<RowBlock> copy) => new(copy)
    {
        _encode = _encode,
        _plainBytes = _plainBytes,
        _rescaledBytes = _rescaledBytes,
        MayBeRescaled = MayBeRescaled,
    };

    /// <summary>One pass that keeps the blocks unless they outgrow <paramref name="budget"/> bytes.</summary>
    /// <param name="budget">The most that they may take.</param>
    /// <param name="visit">Sees each block.</param>
    /// <param name="worthKeeping">The most that is worth keeping, not counting a second copy.</param>
    public void Load(long budget, Action<RowBlock>? visit = null, long worthKeeping = long.MaxValue)
    {
        List<RowBlock>? kept = [];
        _plainBytes = 0;
        _rescaledBytes = 0;
        foreach (RowBlock block in Stream())
        {
            visit?.Invoke(block);
            _plainBytes += block.Bytes;
            _rescaledBytes += block.RescaledBytes;
            if (kept is not null && (Bytes > budget || _plainBytes > worthKeeping))
            {
                Release(kept);
                kept = null;
            }

            kept?.Add(block);
        }

        Cached = kept;
    }

    /// <summary>Changes the rows of every later pass. Call it before they are encoded, and then load them again.</summary>
    public void Rewrite(Func<IEnumerable<RowBlock>, IEnumerable<RowBlock>> rewrite)
    {
        // Rows in memory may be from a source that cannot be read again. Each is let go once it is rewritten.
        Queue<RowBlock>? held = Cached is null ? null : new(Cached);
        Cached = null;
        _source = held is null ? rewrite(_source) : [.. rewrite(Drain(held))];

        static IEnumerable<RowBlock> Drain(Queue<RowBlock> blocks)
        {
            while (blocks.TryDequeue(out RowBlock? block))
                yield return block;
        }
    }

    /// <summary>Has every block that is read from now on encoded. Blocks in memory are the caller's to encode.</summary>
    public void EncodeOnRead(Action<RowBlock> encode) => _encode = encode;

    /// <summary>Adds a function of each encoded block to its offsets, in place of any earlier one. Null adds nothing.</summary>
    public void AddToOffsets(Func<RowBlock, double[]>? more)
    {
        _moreOffsets = more;
        foreach (RowBlock block in Cached ?? Head)
            block.AddToOffsets(more?.Invoke(block));
    }

    // The collector allows garbage of a few times what last survived it, so the stream would fill that much again.
    private void Release(List<RowBlock> kept)
    {
        kept.Clear();
        if (_plainBytes > BytesWorthCollecting)
            GC.Collect();
    }

    private IEnumerable<RowBlock> Stream()
    {
        List<RowBlock> head = [];
        Head = head;
        foreach (RowBlock block in _source)
        {
            _encode?.Invoke(block);
            block.AddToOffsets(_moreOffsets?.Invoke(block));
            if (!block.IsValidation && head.Sum(kept => kept.Count) < HeadRows && head.Sum(kept => kept.Bytes) < HeadBytes)
                head.Add(block);
            yield return block;
        }
    }
}
