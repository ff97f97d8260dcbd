namespace Microsoft.ML.Gamsel.Rows;

/// <summary>Some rows of some blocks, numbered in their order and read a column at a time.</summary>
internal sealed class RowTable
{
    private readonly RowBlock[] _blocks;
    private readonly (int Block, int Row)[] _places;

    /// <param name="blocks">The blocks.</param>
    /// <param name="largestDraw">Rows with a larger draw are left out.</param>
    public RowTable(IEnumerable<RowBlock> blocks, uint largestDraw = uint.MaxValue)
    {
        _blocks = [.. blocks];
        List<(int Block, int Row)> places = [];
        foreach ((int b, RowBlock block) in _blocks.Index())
        {
            for (int i = 0; i < block.Count; i++)
            {
                if (block.Headers.Draws[i] <= largestDraw)
                    places.Add((b, i));
            }
        }

        _places = [.. places];
        Labels = Array.ConvertAll(_places, place => _blocks[place.Block].Headers.Labels[place.Row]);
    }

    public int Count => _places.Length;

    public double[] Labels { get; }

    public float this[int row, int column] => _blocks[_places[row].Block].ValueAt(_places[row].Row, column);

    public double WeightOf(int row) => _blocks[_places[row].Block].Headers.Weights[_places[row].Row];

    /// <summary>A column with its zeros.</summary>
    public float[] Column(int column)
    {
        var values = new float[Count];
        Span<float> whole = stackalloc float[RowBlock.Capacity];
        int row = 0;
        for (int b = 0; b < _blocks.Length; b++)
        {
            _blocks[b].CopyColumn(column, whole);
            for (; row < values.Length && _places[row].Block == b; row++)
                values[row] = whole[_places[row].Row];
        }

        return values;
    }
}
