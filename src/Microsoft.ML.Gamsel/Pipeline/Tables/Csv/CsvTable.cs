namespace Microsoft.ML.Gamsel.Pipeline.Tables.Csv;

/// <summary>Reads a file twice: for the type of each column, and then for its values.</summary>
internal static class CsvTable
{
    private static readonly string[] TotalWords = ["Total", "Totals", "Grand total", "Sum"];

    public static IEnumerable<(string Name, Array Values)> Read(CsvFile file, char? decimalMarker)
    {
        CheckHeader(file);
        CsvColumn[] columns = [.. file.Header
            .Select((name, j) => new CsvColumn(name == "" ? $"Column{j + 1}" : name, decimalMarker))];
        int rows = Survey(file, columns);
        foreach (CsvColumn column in columns)
            column.Allocate(rows, column.HasTwoReadings ? SharedMarker(file, columns, column) : column.Marker);

        int filled = 0;
        foreach (CsvRow row in file.Rows())
        {
            for (int j = 0; j < columns.Length; j++)
            {
                if (filled == rows || !columns[j].TrySet(filled, row[j]))
                    throw Changed();
            }

            filled++;
        }

        if (filled < rows)
            throw Changed();

        // A separator at the end of each row makes a column with neither a name nor values.
        return columns
            .Where((column, j) => file.Header[j] != "" || !column.IsEmpty)
            .Select(column => (column.Name, column.Values));

        InvalidDataException Changed() => file.Error("changed while it was read", "Load it when it is complete.");
    }

    private static void CheckHeader(CsvFile file)
    {
        string[] names = Array.FindAll(file.Header, name => name != "");
        if (names.All(NumberText.IsNumber))
            throw file.Error("has no header: its first row holds only numbers", "Add a row that names the columns.");
        if (names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw file.Error(
                $"has '{CellText.Shorten(repeated)}' twice in its header",
                "Give each column a name of its own, in a row above the data.");
        }
    }

    private static int Survey(CsvFile file, CsvColumn[] columns)
    {
        int rows = 0;
        int firstTotal = -1;
        foreach (CsvRow row in file.Rows())
        {
            for (int j = 0; j < columns.Length; j++)
                columns[j].Survey(row[j]);
            if (firstTotal < 0 && IsTotal(row[0]))
                firstTotal = rows;
            rows++;
        }

        if (rows == 0)
            throw file.Error("has no rows below its header", "Export it again.");
        if (firstTotal > 0 && firstTotal == rows - 1)
            throw file.Error("ends with a row of totals, which would be read as data", "Remove that row.");
        return rows;
    }

    private static bool IsTotal(ReadOnlySpan<char> cell)
    {
        foreach (string word in TotalWords)
        {
            if (cell.TrimEnd(':').Equals(word, StringComparison.OrdinalIgnoreCase))
                return true;
        }

        return false;
    }

    // A column of values such as 1.234 follows the others. Without them, only files with semicolons are in doubt about a point.
    private static char SharedMarker(CsvFile file, CsvColumn[] columns, CsvColumn doubtful)
    {
        char[] markers = [.. columns.Where(column => column.ShowsMarker).Select(column => column.Marker).Distinct()];
        if (markers is [char only])
            return only;
        if (markers.Length == 0 && file.Separator != ';' && !doubtful.Doubtful!.Contains(',', StringComparison.Ordinal))
            return '.';
        throw file.Error(
            $"has numbers such as '{doubtful.Doubtful}' in the column '{doubtful.Name}', " +
            "whose mark may divide thousands or decimals",
            "Set decimalMarker to '.' or ','.");
    }
}
