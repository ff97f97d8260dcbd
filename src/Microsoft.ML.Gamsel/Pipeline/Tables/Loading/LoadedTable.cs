using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Internals;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>
/// A <see cref="RawTable"/> as a data view, with a type for each column. Those types depend on all rows, so a plan that reads a
/// column otherwise asks for its text. A row's ID is its place. A large table is read again for each pass.
/// </summary>
internal sealed class LoadedTable : IDataView
{
    private static readonly string[] TotalWords = ["Total", "Totals", "Grand total", "Sum"];

    private readonly Array[]? _held;
    private readonly string[]?[] _texts;
    private long _rows;

    public LoadedTable(RawTable raw, char? decimalMark)
    {
        Raw = raw;
        var columns = new LoadedColumn[raw.Header.Length];
        for (int j = 0; j < columns.Length; j++)
            columns[j] = new LoadedColumn(raw.Header[j] == "" ? $"Column{j + 1}" : raw.Header[j], j, decimalMark);
        CheckHeader(columns);
        Survey(columns);
        LoadedColumn[] showing = Array.FindAll(columns, column => column.OwnMark is not null);
        SharedMark = showing.Length > 0 && Array.TrueForAll(showing, own => own.OwnMark == showing[0].OwnMark)
            ? showing[0].OwnMark
            : null;
        foreach (LoadedColumn column in columns)
            column.Settle(SharedMark, trustsPoint: showing.Length == 0 && !raw.MayGroupByPoints);

        // A separator at the end of each row makes a column with neither a name nor values.
        Columns = Array.FindAll(columns, column => raw.Header[column.Place] != "" || !column.IsEmpty);
        _texts = new string[]?[columns.Length];
        _held = raw.IsSmall ? Hold(Columns, asText: false) : null;
        Schema = NewSchema();
    }

    public RawTable Raw { get; }

    /// <summary>Those of the schema.</summary>
    public LoadedColumn[] Columns { get; }

    /// <summary>The decimal mark, if all columns that show one agree.</summary>
    public char? SharedMark { get; }

    /// <summary>Whether some row is all blank. Such rows decide no type, so a Boolean is false in them.</summary>
    public bool HasBlankRows { get; private set; }

    public DataViewSchema Schema { get; }

    public bool CanShuffle => _held is not null;

    public long? GetRowCount() => _rows;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        _held is null
        ? new StreamedCursor(this, columnsNeeded)
        : new HeldCursor(this, columnsNeeded, _held, rand is null ? null : TableViews.Shuffled(rand, (int)_rows), 0, lanes: 1);

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null)
    {
        var cursors = new DataViewRowCursor[Math.Max(Math.Min(n, _rows / HeldCursor.BatchRows), 1)];
        if (_held is null || rand is not null)
            return [GetRowCursor(columnsNeeded, rand)];
        for (int lane = 0; lane < cursors.Length; lane++)
            cursors[lane] = new HeldCursor(this, columnsNeeded, _held, order: null, lane, cursors.Length);
        return cursors;
    }

    /// <summary>A column's text in every row. It is read when it is first asked for, and then kept.</summary>
    public string[] Texts(LoadedColumn column)
    {
        lock (_texts)
            return _texts[column.Place] ??= (string[])Hold([column], asText: true)[0];
    }

    private void CheckHeader(LoadedColumn[] columns)
    {
        if (Array.TrueForAll(Raw.Header, name => name == "" || NumberText.IsNumber(name)))
            throw Raw.Error("has no header: its first row holds only numbers", "Add a row that names the columns.");
        HashSet<string> names = [];
        if (Array.Find(columns, column => !names.Add(column.Name)) is { } repeated)
        {
            throw Raw.Error(
                $"has '{CellText.Shorten(repeated.Name)}' twice in its header",
                "Give each column a name of its own, in a row above the data.");
        }
    }

    private void Survey(LoadedColumn[] columns)
    {
        long filled = 0;
        long firstTotal = -1;
        using RawCursor row = Raw.Open();
        for (; row.MoveNext(); _rows++)
        {
            HasBlankRows |= row.IsBlank;
            if (row.IsBlank)
                continue;
            for (int j = 0; j < columns.Length; j++)
                columns[j].Survey(row[j]);
            if (firstTotal < 0 && CellText.IsAmong(row[0].TrimEnd(':'), TotalWords))
                firstTotal = filled;
            filled++;
        }

        if (_rows == 0)
            throw Raw.Error("has no rows below its header", "Export it again.");
        if (firstTotal > 0 && firstTotal == filled - 1)
            throw Raw.Error("ends with a row of totals, which would be read as data", "Remove that row.");
    }

    private Array[] Hold(LoadedColumn[] columns, bool asText)
    {
        Array[] values = Array.ConvertAll(columns, column =>
            Array.CreateInstance(asText || column.Type is TextDataViewType ? typeof(string) : column.Type.RawType, _rows));
        TextPool[] pools = Array.ConvertAll(columns, _ => new TextPool());
        int row = 0;
        using RawCursor cells = Raw.Open();
        for (; cells.MoveNext(); row++)
        {
            for (int j = 0; j < columns.Length; j++)
            {
                if (row == _rows || !TrySet(columns[j], cells[columns[j].Place], values[j], pools[j]))
                    throw Raw.Changed();
            }
        }

        return row == _rows ? values : throw Raw.Changed();

        bool TrySet(LoadedColumn column, ReadOnlySpan<char> cell, Array array, TextPool pool)
        {
            double value = 0;
            if (array is string[] texts)
                texts[row] = pool.Get(cell);
            else if (!column.TryRead(cell, out value))
                return false;
            else if (array is float[] singles)
                singles[row] = (float)value;
            else if (array is double[] doubles)
                doubles[row] = value;
            else
                ((bool[])array)[row] = value == 1;
            return true;
        }
    }

    private DataViewSchema NewSchema()
    {
        var schema = new DataViewSchema.Builder();
        foreach (LoadedColumn column in Columns)
            schema.AddColumn(column.Name, column.Type);
        return schema.ToSchema();
    }
}

/// <summary>Lets equal cells share one string.</summary>
internal sealed class TextPool
{
    // A column with more different values gains little, and must not fill the memory of a stream.
    private const int MostTexts = 1 << 16;

    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _texts =
        new HashSet<string>().GetAlternateLookup<ReadOnlySpan<char>>();

    public string Get(ReadOnlySpan<char> cell)
    {
        if (_texts.TryGetValue(cell, out string? text))
            return text;
        text = cell.ToString();
        if (_texts.Set.Count < MostTexts)
            _texts.Set.Add(text);
        return text;
    }
}
