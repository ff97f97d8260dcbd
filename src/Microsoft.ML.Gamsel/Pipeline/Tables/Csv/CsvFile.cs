using System.Text;

namespace Microsoft.ML.Gamsel.Pipeline.Tables.Csv;

/// <summary>A delimited file, with its encoding, separator and header found.</summary>
internal sealed class CsvFile : RawTable
{
    // Enough to outnumber any titles above the table.
    private const int SampledRows = 200;

    // A longer run of blank rows at the end is what a spreadsheet leaves of cells that were once formatted.
    private const int MostBlankRowsAtEnd = 9;

    private readonly string _path;
    private readonly FileBytes _bytes;
    private readonly Encoding _encoding;
    private readonly char _separator;
    private readonly SampledRow _header;
    private readonly SampledRow? _units;

    public CsvFile(string path, FileBytes bytes, char? separator, Encoding? encoding)
    {
        _path = path;
        _bytes = bytes;
        _encoding = encoding ?? TextEncoding.Of(path, bytes);
        _separator = separator ?? CsvLayout.FindSeparator(tried => Sample(tried, stopsAtError: true));
        List<SampledRow> sample = Sample(_separator);
        if (sample.Count == 0)
            throw Error("is empty", "Export it again.");
        int header = CsvLayout.FindHeader(sample);
        _header = sample[header];
        _units = CsvLayout.IsUnits(sample, header + 1) ? sample[header + 1] : null;
    }

    public override string[] Header => _header.Cells;

    public override bool IsSmall => _bytes.IsHeld;

    public override bool MayGroupByPoints => _separator == ';';

    public override string[] Warnings => _units is null
        ? []
        : [$"Row {_units.Number} of the file, '{CellText.Shorten(string.Join(_separator, _units.Cells))}', was passed " +
            "over as the columns' units. If it is data, correct its numbers. To silence this, remove it."];

    public override RawCursor Open() => _bytes.HasChanged ? throw Changed() : new Cursor(this, Records(_separator));

    public override InvalidDataException Error(string cause, string cure, Exception? inner = null) =>
        new($"The file '{_path}' {cause}. {cure}", inner);

    private CsvRecords Records(char separator) => new(this, TextEncoding.Open(_bytes, _encoding), separator);

    private List<SampledRow> Sample(char separator, bool stopsAtError = false)
    {
        List<SampledRow> sample = [];
        using CsvRecords records = Records(separator);
        try
        {
            while (sample.Count < SampledRows && records.MoveNext())
            {
                if (records.UsedWidth > 0)
                    sample.Add(new SampledRow(records.Number, records.ToArray()));
            }
        }
        catch (InvalidDataException) when (stopsAtError)
        {
            // Quotes make no sense under the wrong separator. Under the right one, reading the rows reports them.
        }

        return sample;
    }

    // The rows of data. One of separators alone is a row like any other, so that scores line up with the file.
    private sealed class Cursor(CsvFile file, CsvRecords records) : RawCursor
    {
        private readonly int _named = file._header.UsedWidth;

        // Blank rows are counted up to the next filled one, on which the records then wait.
        private long _blanks;
        private bool _hasFilled;
        private bool _isAtEnd;

        public override bool IsBlank => _blanks > 0;

        public override ReadOnlySpan<char> this[int column] => IsBlank ? [] : records[column];

        public override bool MoveNext()
        {
            if (_blanks > 0)
                return --_blanks > 0 || _hasFilled;
            _hasFilled = false;
            while (!_hasFilled && !_isAtEnd)
            {
                _isAtEnd = !records.MoveNext();
                if (_isAtEnd || records.Number <= file._header.Number)
                    continue;
                if (records.UsedWidth > 0)
                    _hasFilled = IsData();
                else if (records.Count > 1 || file.Header.Length == 1)
                    _blanks++;
            }

            if (_isAtEnd && _blanks > MostBlankRowsAtEnd)
                _blanks = 0;
            return _blanks > 0 || _hasFilled;
        }

        public override void Dispose() => records.Dispose();

        // Files that were joined repeat their header.
        private bool IsData()
        {
            if (Is(file._header) || (file._units is { } units && Is(units)))
                return false;
            if (records.Count < _named || records.UsedWidth > file.Header.Length)
            {
                throw file.Error(
                    $"has {_named} columns in its header in row {file._header.Number}, " +
                    $"but {records.Count} in row {records.Number}, which starts with '{CellText.Shorten(records[0])}'",
                    $"Remove any notes from the table, and put quotes around cells that hold '{file._separator}' or a quote.");
            }

            return !IsOtherHeader()
                ? true
                : throw file.Error(
                    $"has its header again in row {records.Number}, in another order or letter case",
                    "Give the columns of the files that were joined one order and spelling.");
        }

        private bool Is(SampledRow row)
        {
            int same = 0;
            while (same < row.Cells.Length && records[same].SequenceEqual(row[same]))
                same++;
            return same == row.Cells.Length;
        }

        private bool IsOtherHeader()
        {
            int named = 0;
            while (named < _named && CellText.IsAmong(records[named], file.Header))
                named++;
            return _named > 1
                && named == _named
                && new HashSet<string>(records.ToArray()).Count >= new HashSet<string>(file.Header).Count;
        }
    }
}
