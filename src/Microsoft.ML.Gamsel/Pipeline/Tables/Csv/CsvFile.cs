using System.Text;
using Sylvan.Data.Csv;

namespace Microsoft.ML.Gamsel.Pipeline.Tables.Csv;

/// <summary>A delimited file, with its encoding, separator and header found. Sylvan's reader does the parsing.</summary>
internal sealed class CsvFile
{
    // Enough to outnumber any titles above the table.
    private const int SampledRows = 200;

    // As in "Exported by:,Sam".
    private const int MostCellsOfTitle = 2;

    // A longer row is more likely a quote that was never closed.
    private const int MostLettersInRow = 1 << 24;

    // In order of preference: commas also stand in numbers and text.
    private static readonly char[] Separators = ['\t', ';', '|', ','];

    private readonly Encoding _encoding;
    private readonly int _headerRow;

    public CsvFile(string path, char? separator, Encoding? encoding)
    {
        Path = path;
        _encoding = encoding ?? TextEncoding.Of(path);
        Separator = separator ?? FindSeparator();
        (int Number, string[] Cells)[] sample = Sample(Separator);
        if (sample.Length == 0)
            throw Error("is empty", "Export it again.");
        (_headerRow, Header) = FindHeader(sample);
    }

    public string Path { get; }

    public char Separator { get; }

    /// <summary>The columns' names, some of which may be blank.</summary>
    public string[] Header { get; }

    /// <summary>The rows of data. Each is valid until the next is read.</summary>
    public IEnumerable<CsvRow> Rows()
    {
        int named = UsedWidth(Header);
        foreach (CsvRow row in Records(Separator))
        {
            // Files that were joined repeat their header.
            if (row.Number <= _headerRow || row.IsBlank || row.Is(Header))
                continue;
            if (row.Count < named || row.UsedWidth > Header.Length)
            {
                throw Error(
                    $"has {named} columns in its header in row {_headerRow}, " +
                    $"but {row.Count} in row {row.Number}, which starts with '{CellText.Shorten(row[0])}'",
                    $"Remove any notes from the table, and put quotes around cells that hold '{Separator}' or a quote.");
            }

            yield return row;
        }
    }

    public InvalidDataException Error(string cause, string cure, Exception? inner = null) =>
        new($"The file '{Path}' {cause}. {cure}", inner);

    private static int UsedWidth(string[] cells) => Array.FindLastIndex(cells, cell => cell != "") + 1;

    private static int Filled(string[] cells) => cells.Count(cell => cell != "");

    // Titles and notes are narrower than the table, and a row of group names is mostly blank.
    private static (int Number, string[] Cells) FindHeader((int Number, string[] Cells)[] sample)
    {
        int width = sample.Select(row => UsedWidth(row.Cells)).Order().ElementAt(sample.Length / 2);
        int first = Array.FindIndex(sample, row => UsedWidth(row.Cells) >= width && Filled(row.Cells) > width / 2);

        // A header that lacks one name must not pass for a title, and the first row of data for the header.
        if (first > 0 && Filled(sample[first - 1].Cells) >= Math.Max(width - 1, MostCellsOfTitle + 1))
            first--;
        return sample[Math.Max(first, 0)];
    }

    // The one that cuts the most rows into the same number of cells.
    private char FindSeparator()
    {
        (char Separator, int Rows) best = Separators
            .Select(separator => (separator, Rows: EqualRows(separator)))
            .MaxBy(tried => tried.Rows);
        return best.Rows > 0 ? best.Separator : ',';

        int EqualRows(char separator) => Sample(separator, stopsAtError: true)
            .Where(row => row.Cells.Length > 1)
            .CountBy(row => row.Cells.Length)
            .Select(width => width.Value)
            .DefaultIfEmpty()
            .Max();
    }

    private (int Number, string[] Cells)[] Sample(char separator, bool stopsAtError = false)
    {
        List<(int, string[])> sample = [];
        try
        {
            foreach (CsvRow row in Records(separator).Where(row => !row.IsBlank).Take(SampledRows))
                sample.Add((row.Number, row.ToArray()));
        }
        catch (InvalidDataException) when (stopsAtError)
        {
            // Quotes make no sense under the wrong separator. Under the right one, reading the rows reports them.
        }

        return [.. sample];
    }

    private IEnumerable<CsvRow> Records(char separator)
    {
        var options = new CsvDataReaderOptions
        {
            Delimiter = separator,
            HasHeaders = false,
            Comment = '\0',
            MaxBufferSize = MostLettersInRow,
        };

        // A spreadsheet may have the file open.
        using var text = new StreamReader(new FileStream(Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite), _encoding);
        int number = 1;
        using CsvDataReader reader = Guarded(() => CsvDataReader.Create(text, options));
        for (Func<bool> read = reader.Read; Guarded(read); number++)
            yield return new CsvRow(reader, number);

        T Guarded<T>(Func<T> step)
        {
            try
            {
                return step();
            }
            catch (Exception error) when (error is CsvFormatException or CsvRecordTooLargeException)
            {
                throw Error(
                    $"has a quote out of place in row {number}",
                    "Put quotes around the whole cell, and double those inside it.",
                    error);
            }
        }
    }
}
