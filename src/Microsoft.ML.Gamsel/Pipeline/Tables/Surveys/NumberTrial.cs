namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>Numbers with one decimal mark, and at most one unit.</summary>
/// <param name="brief">The column.</param>
/// <param name="mark">A point or a comma.</param>
/// <param name="unit">What <see cref="UnitOf"/> found.</param>
internal sealed class NumberTrial(ColumnBrief brief, char mark, string? unit) : Trial(brief)
{
    // With fewer, the numbers without the unit may be on another scale, as 500 is beside 12k.
    private const double LeastUnitShare = 0.9;

    // No measurement has more digits than a double.
    private const int MostDigits = 15;

    private readonly List<string> _symbols = [];
    private string? _doubtful;
    private bool _showsMark;
    private bool _areDigits = true;
    private bool _hasCode;

    /// <summary>Digits that a source has as text, and any with a leading zero, are codes such as postcodes.</summary>
    public override bool IsConvincing =>
        base.IsConvincing && (Brief.Type is not null || !_areDigits || (Strays.Count + Brief.Words.Count > 0 && !_hasCode));

    /// <summary>The unit that nearly all numbers among some texts have; null if there is none.</summary>
    public static string? UnitOf(List<string> texts)
    {
        // Boyer and Moore's vote finds the only candidate for a majority.
        List<string> units = [];
        string leader = "";
        int lead = 0;
        foreach (string text in texts)
        {
            if (!TryParse(text, out NumberText number))
                continue;
            units.Add(number.Unit.ToString());
            leader = lead == 0 ? units[^1] : leader;
            lead += Units.AreSame(leader, units[^1]) ? 1 : -1;
        }

        return leader != "" && units.FindAll(unit => Units.AreSame(leader, unit)).Count >= LeastUnitShare * units.Count
            ? leader
            : null;
    }

    /// <summary>Whether a text is a number with no unit, or a usual one.</summary>
    public static bool LooksLikeNumber(string text) =>
        TryParse(text, out NumberText number) && (number.Unit.IsEmpty || Units.IsUnit(number.Unit.ToString()));

    public override string Misfit(string stray) => NumberText.IsNumber(stray)
        ? $"holds numbers as text, with another decimal mark in '{stray}'"
        : $"holds numbers, but also '{stray}'";

    protected override bool TryRead(ReadOnlySpan<char> text)
    {
        if (!NumberText.TryParse(text, mark, out NumberText number)
            || !(number.Unit.IsEmpty || Units.AreSame(unit, number.Unit)))
            return false;
        number.NoteSymbols(text, mark, _symbols);
        bool isDigits = CellText.AreDigits(text);
        _areDigits &= isDigits;
        _hasCode |= isDigits && (text is ['0', _, ..] || text.Length > MostDigits);
        if (_showsMark || isDigits)
            return true;
        _showsMark = !NumberText.TryParse(text, NumberText.OtherMark(mark), out NumberText other);
        if (!_showsMark && other.Value != number.Value)
            _doubtful ??= text.ToString();
        return true;
    }

    // The trial of the file's own mark comes first, and otherwise that of a point.
    protected override TableColumn ToColumn(List<Trial> rivals)
    {
        bool isKnown = _showsMark || rivals.Count == 0 || Brief.Loaded?.Mark is not null;
        if (!isKnown && _doubtful is not null && (Brief.MayGroupByPoints || _doubtful.Contains(',', StringComparison.Ordinal)))
            throw new InvalidOperationException(LoadedColumn.Ambiguity(Brief.Name, _doubtful));
        var spelling = new Spelling(
            DecimalMark: isKnown || _doubtful is not null ? mark : null, Symbols: _symbols.Count > 0 ? [.. _symbols] : null);
        return new TableColumn(Brief.Name, [SourceKind.Number], Spelling: spelling);
    }

    private static bool TryParse(string text, out NumberText number) =>
        NumberText.TryParse(text.AsSpan().Trim(), '.', out number)
            || NumberText.TryParse(text.AsSpan().Trim(), ',', out number);
}
