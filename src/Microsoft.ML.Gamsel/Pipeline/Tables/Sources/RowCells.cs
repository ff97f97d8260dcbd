using System.Collections;
using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>The cells of one cursor, as the <see cref="TableSource"/> had them.</summary>
internal sealed class RowCells(TableSource source, DataViewRow row) : IDisposable
{
    private Func<long>? _place;

    // Follows the cursor through a table that is too large to hold.
    private RawCursor? _follower;
    private long _followed = -1;

    public DataViewRow Row => row;

    /// <param name="column">An active column that <see cref="ColumnCells.CanRead"/> accepts.</param>
    /// <param name="wantsText">Whether a loaded column's text says more than its values do.</param>
    public ColumnCells Of(DataViewSchema.Column column, bool wantsText)
    {
        var typed = ColumnCells.Of(row, column);
        bool hidesBlanks = column.Type is BooleanDataViewType && source.Table is { HasBlankRows: true };
        if (column.Type is not TextDataViewType && (wantsText || hidesBlanks) && source.Loaded(column) is { } loaded)
            return new FileCells(this, _place ??= source.Places(row), loaded, typed, wantsText);
        return source.Nulls(column) is { } nulls
            ? new FrameCells(column.Name, _place ??= source.Places(row), nulls, typed)
            : typed;
    }

    public void Dispose() => _follower?.Dispose();

    // Null once the rows are out of order, when only holding the column will do.
    private RawCursor? Follow(long place)
    {
        LoadedTable table = source.Table!;
        if (table.Raw.IsSmall || place < _followed)
            return null;
        for (_follower ??= table.Raw.Open(); _followed < place; _followed++)
        {
            if (!_follower.MoveNext())
                throw table.Raw.Changed();
        }

        return _follower;
    }

    private string[] Texts(LoadedColumn column) => source.Table!.Texts(column);

    private sealed class FileCells(
        RowCells owner, Func<long> place, LoadedColumn column, ColumnCells typed, bool wantsText) : ColumnCells
    {
        private string[]? _held;

        public override Cell Read()
        {
            long at = place();
            if (at < 0)
                return typed.Read();
            ReadOnlySpan<char> text = _held is null && owner.Follow(at) is { } cells
                ? cells[column.Place]
                : (_held ??= owner.Texts(column))[at];
            return wantsText || text.IsEmpty ? Cell.Of(text) : typed.Read();
        }
    }

    private sealed class FrameCells(string name, Func<long> place, BitArray nulls, ColumnCells typed) : ColumnCells
    {
        public override Cell Read()
        {
            long at = place();
            if (at >= 0 && at < nulls.Length)
                return nulls[(int)at] ? default : typed.Read();
            throw new InvalidOperationException(
                $"The DataFrame's column '{name}' has nulls, which cannot be told from 0 after resampling. " +
                "Make it a SingleDataFrameColumn.");
        }
    }
}
