using Sylvan.Data.Csv;

namespace Microsoft.ML.Gamsel.Pipeline.Tables.Csv;

/// <summary>
/// Every record of a file, titles and empty lines too, with its cells trimmed. Sylvan's reader does the parsing.
/// </summary>
internal sealed class CsvRecords(RawTable file, TextReader text, char separator) : IDisposable
{
    // A longer row is more likely a quote that was never closed.
    private const int MostLettersInRow = 1 << 24;

    private readonly CsvDataReaderOptions _options =
        new() { Delimiter = separator, HasHeaders = false, Comment = '\0', MaxBufferSize = MostLettersInRow };

    private CsvDataReader? _reader;

    /// <summary>Counted from 1, as in a spreadsheet.</summary>
    public long Number { get; private set; }

    public int Count { get; private set; }

    /// <summary>The number of cells up to the last that is not blank.</summary>
    public int UsedWidth { get; private set; }

    public ReadOnlySpan<char> this[int column] => column < Count ? _reader!.GetFieldSpan(column).Trim() : [];

    public bool MoveNext()
    {
        Number++;
        try
        {
            _reader ??= CsvDataReader.Create(text, _options);
            if (!_reader.Read())
                return false;
        }
        catch (Exception error) when (error is CsvFormatException or CsvRecordTooLargeException)
        {
            throw file.Error(
                $"has a quote out of place in row {Number}",
                "Put quotes around the whole cell, and double those inside it.",
                error);
        }

        UsedWidth = Count = _reader.RowFieldCount;
        while (UsedWidth > 0 && this[UsedWidth - 1].IsEmpty)
            UsedWidth--;
        return true;
    }

    public string[] ToArray()
    {
        var cells = new string[Count];
        for (int j = 0; j < cells.Length; j++)
            cells[j] = this[j].ToString();
        return cells;
    }

    public void Dispose()
    {
        _reader?.Dispose();
        text.Dispose();
    }
}
