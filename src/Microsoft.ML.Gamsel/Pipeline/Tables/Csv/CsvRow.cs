using Sylvan.Data.Csv;

namespace Microsoft.ML.Gamsel.Pipeline.Tables.Csv;

/// <summary>A reader's current row, with its cells trimmed.</summary>
/// <param name="Reader">Stands on the row.</param>
/// <param name="Number">Counted from 1, as in a spreadsheet.</param>
internal readonly record struct CsvRow(CsvDataReader Reader, int Number)
{
    public int Count => Reader.RowFieldCount;

    public bool IsBlank => UsedWidth == 0;

    /// <summary>The number of cells up to the last that is not blank.</summary>
    public int UsedWidth
    {
        get
        {
            int width = Count;
            while (width > 0 && this[width - 1].IsEmpty)
                width--;
            return width;
        }
    }

    public ReadOnlySpan<char> this[int column] => column < Count ? Reader.GetFieldSpan(column).Trim() : [];

    public bool Is(string[] cells)
    {
        int same = 0;
        while (same < cells.Length && this[same].SequenceEqual(cells[same]))
            same++;
        return same == cells.Length;
    }

    public string[] ToArray()
    {
        var cells = new string[Count];
        for (int j = 0; j < cells.Length; j++)
            cells[j] = this[j].ToString();
        return cells;
    }
}
