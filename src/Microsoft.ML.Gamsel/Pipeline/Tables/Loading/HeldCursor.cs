namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>One pass over a <see cref="LoadedTable"/> in memory, or over one thread's share of its batches.</summary>
/// <param name="table">The table.</param>
/// <param name="columns">The active ones.</param>
/// <param name="values">Each column's.</param>
/// <param name="order">The rows, if they are shuffled.</param>
/// <param name="lane">The first batch.</param>
/// <param name="lanes">How many cursors take turns.</param>
internal sealed class HeldCursor(
    LoadedTable table, IEnumerable<DataViewSchema.Column> columns, Array[] values, int[]? order, int lane, int lanes)
    : LoadedCursor(table, columns)
{
    // Enough that changing between cursors costs nothing, and few enough that none waits long for another.
    public const int BatchRows = 1024;

    private readonly long _rows = values[0].Length;
    private long _place = (long)lane * BatchRows - 1;
    private long _position = -1;
    private int _row = -1;

    public override long Position => _row < 0 ? -1 : _position;

    public override long Batch => lanes == 1 ? 0 : _place / BatchRows;

    protected override long Row => _row;

    public override bool MoveNext()
    {
        _place++;
        _position++;
        if (_position > 0 && _place % BatchRows == 0)
            _place += (long)(lanes - 1) * BatchRows;
        _row = _place >= _rows ? -1 : order is null ? (int)_place : order[_place];
        return _row >= 0;
    }

    protected override Delegate Getter(int column) => values[column] switch
    {
        float[] singles => (ValueGetter<float>)((ref float value) => value = singles[_row]),
        double[] doubles => (ValueGetter<double>)((ref double value) => value = doubles[_row]),
        bool[] truths => (ValueGetter<bool>)((ref bool value) => value = truths[_row]),
        _ => TextGetter((string[])values[column]),
    };

    private ValueGetter<ReadOnlyMemory<char>> TextGetter(string[] texts) =>
        (ref ReadOnlyMemory<char> text) => text = texts[_row].AsMemory();
}
