namespace Microsoft.ML.Gamsel.Pipeline.Tables.Csv;

/// <summary>One column of a file: first the types that all of its cells fit, and then its values.</summary>
/// <param name="name">From the header.</param>
/// <param name="decimalMarker">The user's, or null to try both.</param>
internal sealed class CsvColumn(string name, char? decimalMarker)
{
    // Past this, single precision would make neighbouring whole numbers equal.
    private const double LargestExactSingle = 1 << 24;

    // Equal cells share one string.
    private readonly HashSet<string> _texts = [];

    private bool _fitsPoint = decimalMarker != ',';
    private bool _fitsComma = decimalMarker != '.';
    private bool _fitsBoolean = true;
    private bool _fitsCompactDate = true;
    private bool _isWhole = true;
    private bool _isLarge;
    private bool _hasMissing;
    private bool _hasWordForMissing;
    private char _marker;

    public string Name => name;

    public bool IsEmpty { get; private set; } = true;

    /// <summary>The first cell whose value depends on the decimal mark, such as 1,234.</summary>
    public string? Doubtful { get; private set; }

    public bool HasTwoReadings => _fitsPoint && _fitsComma && Doubtful is not null;

    public bool ShowsMarker => _fitsPoint != _fitsComma;

    public char Marker => _fitsPoint ? '.' : ',';

    public Array Values { get; private set; } = Array.Empty<float>();

    public void Survey(ReadOnlySpan<char> cell)
    {
        if (CellText.MeansMissing(cell))
        {
            _hasMissing = true;
            _hasWordForMissing = _hasWordForMissing || !cell.IsEmpty;
            return;
        }

        IsEmpty = false;
        _fitsBoolean = _fitsBoolean && bool.TryParse(cell, out _);
        _fitsCompactDate = _fitsCompactDate && DateSpelling.IsCompactDate(cell);

        // A code such as 01234 would lose its zero.
        bool isCode = cell is ['0', _, _, ..] && !cell.ContainsAnyExceptInRange('0', '9');
        double withPoint = 0;
        double withComma = 0;
        _fitsPoint = _fitsPoint && !isCode && NumberText.TryParse(cell, '.', out withPoint);
        _fitsComma = _fitsComma && !isCode && NumberText.TryParse(cell, ',', out withComma);
        if (_fitsPoint && _fitsComma && withPoint != withComma)
            Doubtful ??= cell.ToString();

        double value = _fitsPoint ? withPoint : withComma;
        _isWhole = _isWhole && double.IsInteger(value);
        _isLarge = _isLarge || Math.Abs(value) > LargestExactSingle;
    }

    /// <summary>Settles the type. Dates stay text, and Booleans with blanks become 1, 0 and NaN.</summary>
    public void Allocate(int rows, char marker)
    {
        _marker = marker;
        bool isNumber = (_fitsPoint || _fitsComma) && !_fitsCompactDate;

        // With no number beside it, "None" may be a level.
        if (IsEmpty && _hasWordForMissing)
            Values = new string[rows];
        else if (_fitsBoolean)
            Values = _hasMissing ? new float[rows] : new bool[rows];
        else if (isNumber)
            Values = _isWhole && _isLarge ? new double[rows] : new float[rows];
        else
            Values = new string[rows];
    }

    /// <returns>False if the cell is not of the type that the survey found.</returns>
    public bool TrySet(int row, ReadOnlySpan<char> cell)
    {
        if (Values is string[] texts)
        {
            if (!_texts.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(cell, out texts[row]!))
                _texts.Add(texts[row] = cell.ToString());
            return true;
        }

        if (Values is bool[] booleans)
            return bool.TryParse(cell, out booleans[row]);

        double value = double.NaN;
        if (bool.TryParse(cell, out bool truth))
            value = truth ? 1 : 0;
        else if (!CellText.MeansMissing(cell) && !NumberText.TryParse(cell, _marker, out value))
            return false;
        if (Values is float[] singles)
            singles[row] = (float)value;
        else
            ((double[])Values)[row] = value;
        return true;
    }
}
