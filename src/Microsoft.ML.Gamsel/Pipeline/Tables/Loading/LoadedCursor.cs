using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>What the cursors of a <see cref="LoadedTable"/> share.</summary>
internal abstract class LoadedCursor : DataViewRowCursor
{
    private readonly bool[] _isActive;

    protected LoadedCursor(LoadedTable table, IEnumerable<DataViewSchema.Column>? columns)
    {
        Table = table;
        _isActive = new bool[table.Schema.Count];
        foreach (DataViewSchema.Column column in columns ?? [])
            _isActive[column.Index] = true;
    }

    public override DataViewSchema Schema => Table.Schema;

    protected LoadedTable Table { get; }

    /// <summary>The current row's place in the table.</summary>
    protected abstract long Row { get; }

    public override bool IsColumnActive(DataViewSchema.Column column) => _isActive[column.Index];

    public override ValueGetter<DataViewRowId> GetIdGetter() => (ref DataViewRowId id) => id = new DataViewRowId((ulong)Row, 0);

    public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
        (IsColumnActive(column) ? Getter(column.Index) : null) as ValueGetter<TValue>
        ?? throw new InvalidOperationException(
            $"The column '{column.Name}' is not active, or does not hold {typeof(TValue).Name}.");

    protected abstract Delegate Getter(int column);
}
