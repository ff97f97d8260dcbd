using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>One column of a <see cref="RawTable"/>: the type that all of its cells fit, and how they are written.</summary>
/// <param name="name">From the header.</param>
/// <param name="place">Its place among the table's cells.</param>
/// <param name="givenMark">The user's decimal mark, or null to try both.</param>
internal sealed class LoadedColumn(string name, int place, char? givenMark)
{
    private readonly List<string> _symbols = [];
    private readonly List<string> _words = [];
    private readonly TextIndex _wordsBySpan = new();
    private bool _fitsPoint = givenMark != ',';
    private bool _fitsComma = givenMark != '.';
    private bool _fitsBoolean = true;
    private bool _fitsCompactDate = true;
    private bool _isWhole = true;
    private bool _isLarge;
    private bool _hasMissing;
    private bool _hasWordForMissing;

    public string Name => name;

    public int Place => place;

    public char? GivenMark => givenMark;

    public bool IsEmpty { get; private set; } = true;

    /// <summary>The first cell whose value depends on the decimal mark, such as 1,234.</summary>
    public string? Doubtful { get; private set; }

    /// <summary>The decimal mark that the user gave, or that some cell shows.</summary>
    public char? OwnMark => _fitsPoint == _fitsComma ? givenMark : _fitsPoint ? '.' : ',';

    /// <summary>Its own, or else that of the other columns.</summary>
    public char? Mark { get; private set; }

    /// <summary>Whether it holds numbers that can be read in two ways. They stay text, for a plan to read or refuse.</summary>
    public bool IsUndecided => IsNumber && Doubtful is not null && Mark is null;

    public PrimitiveDataViewType Type { get; private set; } = TextDataViewType.Instance;

    /// <summary>The texts that are no number, date or time, if they are few. A split of the rows may lack some.</summary>
    public List<string> Words => _words.Count <= Trial.MostStrays ? _words : [];

    private bool IsText => !_fitsPoint && !_fitsComma && !_fitsBoolean && !_fitsCompactDate;

    private bool IsNumber => (_fitsPoint || _fitsComma) && !_fitsCompactDate;

    public static string Ambiguity(string column, string example) =>
        $"The column '{column}' has numbers such as '{example}', whose mark may divide thousands or decimals. " +
        "Set decimalMarker to '.' or ',' in LoadCsv, or write them with no thousands mark.";

    public void Survey(ReadOnlySpan<char> cell)
    {
        if (!IsText)
            SurveyType(cell);
        if (IsText && _words.Count <= Trial.MostStrays && !_wordsBySpan.TryFind(cell, out _) && IsWord(cell))
        {
            _words.Add(cell.ToString());
            _wordsBySpan.Add(_words[^1], 0, 0);
        }
    }

    /// <summary>Settles the type. Dates stay text, and Booleans with blanks become 1, 0 and NaN.</summary>
    /// <param name="sharedMark">The mark that the other columns show.</param>
    /// <param name="trustsPoint">Whether 1.234 has a decimal point, if they show none.</param>
    public void Settle(char? sharedMark, bool trustsPoint)
    {
        Mark =
            OwnMark ?? sharedMark ?? (trustsPoint && Doubtful?.Contains(',', StringComparison.Ordinal) == false ? '.' : null);

        // With no number beside it, "None" may be a level.
        if (IsEmpty && _hasWordForMissing)
            Type = TextDataViewType.Instance;
        else if (_fitsBoolean)
            Type = _hasMissing || IsEmpty ? NumberDataViewType.Single : BooleanDataViewType.Instance;
        else if (IsNumber && !IsUndecided)
            Type = _isWhole && _isLarge ? NumberDataViewType.Double : NumberDataViewType.Single;
    }

    /// <summary>How its numbers are written.</summary>
    public Spelling Spelling()
    {
        string[] symbols = [.. _symbols.FindAll(symbol => symbol[0] != Mark)];
        return new Spelling(DecimalMark: Mark, Symbols: symbols.Length > 0 ? symbols : null);
    }

    /// <summary>The value of a cell that is not text, with 1 and 0 for a Boolean.</summary>
    /// <returns>False if the cell is not of the type that the survey found.</returns>
    public bool TryRead(ReadOnlySpan<char> cell, out double value)
    {
        value = double.NaN;
        if (CellText.MeansMissing(cell))
            return true;
        bool truth = false;
        NumberText number = default;
        bool fits = _fitsBoolean ? bool.TryParse(cell, out truth) : NumberText.TryParse(cell, Mark ?? '.', out number);
        value = truth ? 1 : number.Value;
        return fits;
    }

    private static bool IsWord(ReadOnlySpan<char> cell) =>
        !CellText.MeansMissing(cell)
        && DateShape.Of(cell).Length == 0
        && !DateReader.TryParseTime(cell, out _)
        && !NumberText.TryParse(cell, '.', out _)
        && !NumberText.TryParse(cell, ',', out _);

    private void SurveyType(ReadOnlySpan<char> cell)
    {
        if (CellText.MeansMissing(cell))
        {
            _hasMissing = true;
            _hasWordForMissing = _hasWordForMissing || !cell.IsEmpty;
            return;
        }

        IsEmpty = false;
        _fitsBoolean = _fitsBoolean && bool.TryParse(cell, out _);
        _fitsCompactDate = _fitsCompactDate && DateReader.TryParseCompact(cell, out _);

        // A code such as 01234 would lose its zero.
        bool isCode = cell is ['0', _, _, ..] && CellText.AreDigits(cell);
        double withPoint = 0;
        double withComma = 0;
        _fitsPoint = _fitsPoint && !isCode && Fits(cell, '.', out withPoint);
        _fitsComma = _fitsComma && !isCode && Fits(cell, ',', out withComma);
        if (_fitsPoint && _fitsComma && withPoint != withComma)
            Doubtful ??= cell.ToString();

        double value = _fitsPoint ? withPoint : withComma;
        _isWhole = _isWhole && double.IsInteger(value);
        _isLarge = _isLarge || Math.Abs(value) > Cell.LargestExactSingle;
    }

    // Numbers with a unit stay text, as programs have come to expect.
    private bool Fits(ReadOnlySpan<char> cell, char mark, out double value)
    {
        bool fits = NumberText.TryParse(cell, mark, out NumberText number) && number.Unit.IsEmpty;
        if (fits)
            number.NoteSymbols(cell, mark, _symbols);
        value = number.Value;
        return fits;
    }
}
