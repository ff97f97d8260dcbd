using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>
/// One pass over a <see cref="LoadedTable"/> that is too large to hold. Only the cells that are asked for are read.
/// </summary>
internal sealed class StreamedCursor(
    LoadedTable table, IEnumerable<DataViewSchema.Column> columns) : LoadedCursor(table, columns)
{
    private readonly RawCursor _cells = table.Raw.Open();
    private long _position = -1;
    private bool _isDone;

    public override long Position => _isDone ? -1 : _position;

    public override long Batch => 0;

    protected override long Row => _position;

    public override bool MoveNext()
    {
        if (_isDone)
            return false;
        _isDone = !_cells.MoveNext();
        _position++;
        return _isDone == (_position == Table.GetRowCount()) ? !_isDone : throw Table.Raw.Changed();
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            _cells.Dispose();
        base.Dispose(disposing);
    }

    protected override Delegate Getter(int column)
    {
        LoadedColumn loaded = Table.Columns[column];
        if (loaded.Type == NumberDataViewType.Single)
            return (ValueGetter<float>)((ref float value) => value = (float)Read(loaded));
        if (loaded.Type == NumberDataViewType.Double)
            return (ValueGetter<double>)((ref double value) => value = Read(loaded));
        if (loaded.Type is BooleanDataViewType)
            return (ValueGetter<bool>)((ref bool value) => value = Read(loaded) == 1);
        return TextGetter(loaded, new TextPool());
    }

    private ValueGetter<ReadOnlyMemory<char>> TextGetter(LoadedColumn column, TextPool pool) =>
        (ref ReadOnlyMemory<char> text) => text = pool.Get(_cells[column.Place]).AsMemory();

    private double Read(LoadedColumn column) =>
        column.TryRead(_cells[column.Place], out double value) ? value : throw Table.Raw.Changed();
}
