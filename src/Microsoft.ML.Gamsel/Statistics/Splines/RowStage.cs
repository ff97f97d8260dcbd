using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Statistics.Splines;

/// <summary>Rows of one fold from several blocks, numbered from 0 and cut into panels.</summary>
internal sealed class RowStage
{
    private readonly List<Source> _sources = [];
    private readonly List<(Source Source, int From, int Count, int FirstRow)> _panels = [];
    private int _sourcesInUse;

    public int Count { get; private set; }

    public int PanelCount => _panels.Count;

    public void Clear()
    {
        _panels.Clear();
        _sourcesInUse = 0;
        Count = 0;
    }

    /// <summary>Takes the rows of a fold, or all for <see cref="RowBlock.NoFold"/>, whose weight is not 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(WeightedRows rows, short fold)
    {
        if (_sourcesInUse == _sources.Count)
            _sources.Add(new Source());
        Source source = _sources[_sourcesInUse++];
        source.Values = rows;
        short[] folds = rows.Block.Headers.Folds;
        double[] weights = rows.Weights;
        int count = 0;
        for (int i = 0; i < folds.Length; i++)
        {
            // Without a branch: a skipped row has the place -1, and the next row overwrites it in the list.
            int kept = (weights[i] > 0) & (fold == RowBlock.NoFold | folds[i] == fold) ? 1 : 0;
            source.Rows[count] = (ushort)i;
            source.Places[i] = (count & (Panel.MostRows - 1)) | (kept - 1);
            count += kept;
        }

        for (int from = 0; from < count; from += Panel.MostRows)
            _panels.Add((source, from, Math.Min(Panel.MostRows, count - from), Count + from));
        Count += count;
    }

    /// <summary>A panel in which a row starts at its place among the panel's rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Panel PanelAt(int index)
    {
        (Source source, int from, int count, _) = _panels[index];
        return new Panel(source.Values.Block, source.Rows.AsSpan(from, count), source.Places);
    }

    public int FirstRowOf(int panel) => _panels[panel].FirstRow;

    public WeightedRows ValuesOf(int panel) => _panels[panel].Source.Values;

    private sealed class Source
    {
        public WeightedRows Values { get; set; } = null!;

        public ushort[] Rows { get; } = new ushort[RowBlock.Capacity];

        public int[] Places { get; } = new int[RowBlock.Capacity];
    }
}
