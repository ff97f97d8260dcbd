namespace Microsoft.ML.Gamsel.Pipeline.Tables.Csv;

/// <summary>One of a file's first records that is not blank.</summary>
/// <param name="Number">Counted from 1.</param>
/// <param name="Cells">Trimmed.</param>
internal sealed record SampledRow(long Number, string[] Cells)
{
    public int UsedWidth => Array.FindLastIndex(Cells, cell => cell != "") + 1;

    public int Filled => Array.FindAll(Cells, cell => cell != "").Length;

    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}

/// <summary>Tells from a file's first rows what separates its cells, and where its table starts.</summary>
internal static class CsvLayout
{
    // As in "Exported by:,Sam".
    private const int MostCellsOfTitle = 2;

    // In order of preference: commas also stand in numbers and text.
    private const string Separators = "\t;|,";

    /// <summary>
    /// The one that cuts the most rows into the same number of cells. Of two that tie, the wrong one cuts through quotes, and
    /// so leaves them in its cells.
    /// </summary>
    public static char FindSeparator(Func<char, List<SampledRow>> sample)
    {
        char best = ',';
        int mostRows = 0;
        int fewestQuotes = 0;
        foreach (char separator in Separators)
        {
            Dictionary<int, int> rowsOfWidth = [];
            int rows = 0;
            int quotes = 0;
            foreach (SampledRow row in sample(separator))
            {
                rowsOfWidth.TryGetValue(row.Cells.Length, out int same);
                rowsOfWidth[row.Cells.Length] = ++same;
                rows = row.Cells.Length > 1 ? Math.Max(rows, same) : rows;
                quotes += string.Concat(row.Cells).AsSpan().Count('"');
            }

            if (rows > mostRows || (rows == mostRows && quotes < fewestQuotes))
                (best, mostRows, fewestQuotes) = (separator, rows, quotes);
        }

        return best;
    }

    /// <summary>
    /// The header's place among the rows. Titles and notes are narrower than the table, and a row of group names is
    /// mostly blank.
    /// </summary>
    public static int FindHeader(List<SampledRow> rows)
    {
        var widths = new int[rows.Count];
        for (int k = 0; k < widths.Length; k++)
            widths[k] = rows[k].UsedWidth;
        Array.Sort(widths);
        int width = widths[widths.Length / 2];
        int first = Math.Max(rows.FindIndex(row => row.UsedWidth >= width && row.Filled > width / 2), 0);

        // A header that lacks some names must not pass for a title, and the first row of data for the header.
        if (first > 0 && rows[first - 1].Filled >= Math.Max(width - 1, MostCellsOfTitle + 1))
            first--;
        while (first > 0 && MayBeHeader(rows[first - 1], width) && IsData(rows, first))
            first--;

        // Nor must a row of units, which may be fuller than the names above it.
        bool isBelowNames = first > 0 && MayBeHeader(rows[first - 1], width) && IsUnits(rows, first);
        for (int j = 0; isBelowNames && j < width; j++)
            isBelowNames = !IsAboveValues(rows, first, j) || (rows[first - 1][j] != "" && IsUnitOrBlank(rows[first][j]));
        return isBelowNames ? first - 1 : first;
    }

    /// <summary>Whether a row has no value, and a unit above a column of numbers.</summary>
    public static bool IsUnits(List<SampledRow> rows, int place) =>
        place < rows.Count
            && !Array.Exists(rows[place].Cells, IsValue)
            && Array.Exists(CellsAboveValues(rows, place), Units.IsUnit);

    private static bool IsValue(string cell) => NumberText.IsNumber(cell) || DateShape.Of(cell).Length > 0;

    private static bool IsUnitOrBlank(string cell) => Units.IsUnit(cell) || CellText.MeansMissing(cell);

    // Such as 2019 and 2020, which name columns.
    private static bool AreYears(string[] values) =>
        values.Length > 1 && Array.TrueForAll(values, value => value is ['1', '9', _, _] or ['2', '0', _, _]);

    // A title starts at the left, and has few cells for the table's width.
    private static bool MayBeHeader(SampledRow row, int width) =>
        row.Cells.Length >= width && (row[0] == "" || row.Filled > MostCellsOfTitle || 2 * row.Filled >= width);

    // A header has words above numbers. Data have values, or words that come again.
    private static bool IsData(List<SampledRow> rows, int place)
    {
        SampledRow row = rows[place];
        List<SampledRow> below = Below(rows, place);
        bool recurs = false;
        for (int j = 0; j < row.Cells.Length && !recurs; j++)
            recurs = row[j] != "" && below.Exists(other => other[j] == row[j]);
        bool namesNumbers = Array.Exists(CellsAboveValues(rows, place), cell => !IsValue(cell) && !CellText.MeansMissing(cell));
        string[] values = Array.FindAll(row.Cells, IsValue);
        return !namesNumbers && !AreYears(values) && (recurs || below.Count == 0 || values.Length > 0);
    }

    // Files that were joined repeat their header, and what stands around it.
    private static List<SampledRow> Below(List<SampledRow> rows, int place)
    {
        List<SampledRow> above = rows[..(place + 1)];
        return rows[(place + 1)..].FindAll(row => !above.Exists(other => other.Cells.AsSpan().SequenceEqual(row.Cells)));
    }

    private static bool IsAboveValues(List<SampledRow> rows, int place, int column) => HoldValues(Below(rows, place), column);

    private static bool HoldValues(List<SampledRow> rows, int column) =>
        rows.TrueForAll(row => CellText.MeansMissing(row[column]) || IsValue(row[column]))
        && rows.Exists(row => IsValue(row[column]));

    private static string[] CellsAboveValues(List<SampledRow> rows, int place)
    {
        List<SampledRow> below = Below(rows, place);
        List<string> cells = [];
        for (int j = 0; j < rows[place].Cells.Length; j++)
        {
            if (HoldValues(below, j))
                cells.Add(rows[place][j]);
        }

        return [.. cells];
    }
}
