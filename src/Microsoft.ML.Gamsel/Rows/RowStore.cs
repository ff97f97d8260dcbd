namespace Microsoft.ML.Gamsel.Rows;

/// <summary>The rows of a fit: in memory while they fit a budget, and otherwise read again for each pass.</summary>
/// <param name="source">Gives the same blocks, newly made, each time that it is enumerated.</param>
internal sealed class RowStore(IEnumerable<RowBlock> source)
{
    private Action<RowBlock>? _encode;

    /// <summary>The blocks, if they are in memory.</summary>
    public IReadOnlyList<RowBlock>? Cached { get; private set; }

    /// <summary>What the blocks take in memory, or would.</summary>
    public long Bytes { get; private set; }

    public IEnumerable<RowBlock> Blocks => Cached ?? Stream();

    /// <summary>One pass that keeps the blocks unless they outgrow <paramref name="budget"/> bytes.</summary>
    public void Load(long budget, Action<RowBlock>? visit = null)
    {
        List<RowBlock>? kept = [];
        Bytes = 0;
        foreach (RowBlock block in Stream())
        {
            visit?.Invoke(block);
            Bytes += block.Bytes;
            if (Bytes > budget)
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
