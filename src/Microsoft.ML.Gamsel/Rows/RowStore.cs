namespace Microsoft.ML.Gamsel.Rows;

/// <summary>The rows of a fit: in memory while they fit a budget, and otherwise read again for each pass.</summary>
/// <param name="source">Gives the same blocks, newly made, each time that it is enumerated.</param>
internal sealed class RowStore(IEnumerable<RowBlock> source)
{
    private Action<RowBlock>? _encode;
    private long _plainBytes;
    private long _rescaledBytes;

    /// <summary>The blocks, if they are in memory.</summary>
    public IReadOnlyList<RowBlock>? Cached { get; private set; }

    /// <summary>What the blocks take in memory, or would.</summary>
    public long Bytes => _plainBytes + (MayBeRescaled ? _rescaledBytes : 0);

    /// <summary>Whether the values may get a second copy, which is assumed until their bases say otherwise.</summary>
    public bool MayBeRescaled { get; set; } = true;

    public IEnumerable<RowBlock> Blocks => Cached ?? Stream();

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
            if (Bytes > budget || _plainBytes > worthKeeping)
                kept = null;
            kept?.Add(block);
        }

        Cached = kept;
    }

    /// <summary>Has every block that is read from now on encoded. Blocks in memory are the caller's to encode.</summary>
    public void EncodeOnRead(Action<RowBlock> encode) => _encode = encode;

    private IEnumerable<RowBlock> Stream()
    {
        foreach (RowBlock block in source)
        {
            _encode?.Invoke(block);
            yield return block;
        }
    }
}
