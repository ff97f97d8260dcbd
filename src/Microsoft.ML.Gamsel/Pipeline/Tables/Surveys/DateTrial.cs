namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>Dates in one order of day and month, or in the user's format.</summary>
internal sealed class DateTrial(ColumnBrief brief, Spelling spelling) : Trial(brief)
{
    private const int Century = 100;

    // Years that leave so many free around 49 and 50 are not one run across them.
    private const int LeastGap = 10;

    private readonly DateReader _reader = new(spelling);
    private readonly DateRange _range = new();
    private readonly bool[] _shortYears = new bool[Century];
    private readonly bool _formatHasShortYear =
        spelling.Format is { } format
            && format.Contains('y', StringComparison.Ordinal)
            && !format.Contains("yyy", StringComparison.Ordinal);

    private string? _needingOrder;
    private bool _isFormatted;

    /// <summary>A date in the other order is no stray: it shows that the others cannot be trusted.</summary>
    public override bool IsConvincing =>
        Strays.Count == 0 ? Values > 0 : base.IsConvincing && (Brief.Type is not null || !Strays.Exists(IsInSomeOrder));

    /// <summary>Whether years of two digits fall in other centuries than they did in this trial.</summary>
    public bool MovesYears { get; private set; }

    public override string Misfit(string stray) => $"looks like dates, but '{stray}' does not fit";

    protected override bool TryRead(ReadOnlySpan<char> text)
    {
        if (!_reader.TryParse(text, out DateTimeOffset moment))
            return false;
        var shape = DateShape.Of(text);
        bool hasOffset = text[shape.Length..].IndexOfAny("Z+-") >= 0 || moment.Offset != TimeSpan.Zero;
        _range.Add(DateParts.OrMissing(moment.DateTime), hasOffset ? (int)moment.Offset.TotalMinutes : null);
        _isFormatted = _isFormatted || !DateShape.IsIso(text);
        _shortYears[moment.Year % Century] |= shape.HasShortYear || (_formatHasShortYear && shape.Length == 0);
        if (shape.NeedsOrder)
            _needingOrder ??= CellText.Shorten(text);
        return true;
    }

    protected override TableColumn ToColumn(List<Trial> rivals)
    {
        if (_needingOrder is not null && rivals.Count > 0)
        {
            throw new InvalidOperationException(
                $"The column '{Brief.Name}' has dates such as '{_needingOrder}', " +
                "and none shows whether the day or the month comes first. " +
                "Set TableOptions.DateFormat, as to d/M/yyyy or M/d/yyyy, or write them as 2024-01-31.");
        }

        return _range.ToColumn(Brief.Name, spelling with { IsFormatted = _isFormatted, LastShortYear = LastShortYear() });
    }

    private static bool IsInSomeOrder(string text) =>
        new DateReader(new(IsDayFirst: true)).TryParse(text, out _)
            || new DateReader(new(IsDayFirst: false)).TryParse(text, out _);

    // The years are taken for one run that ends by 2049, and the century turns midway through the years that are left.
    private int? LastShortYear()
    {
        int usual = Spelling.UsualLastShortYear;
        int last = usual;
        while (last > usual - Century && !_shortYears[last % Century])
            last--;
        if (last == usual - Century)
            return null;

        int end = last;
        for (int year = last - 1; year > last - Century && GapAfter(last) < LeastGap; year--)
            end = _shortYears[year % Century] && GapAfter(year) > GapAfter(end) ? year : end;
        int first = end + GapAfter(end) + 1 - Century;
        MovesYears = end != last;
        if (MovesYears || end > DateTime.UtcNow.Year + LeastGap || GapAfter(end) == 0)
        {
            Brief.Warn(
                $"The column '{Brief.Name}' has years of two digits, which are read as {first} to {end}. " +
                "If that is wrong, or to silence this, write them with four.");
        }

        return end + GapAfter(end) / 2;
    }

    private int GapAfter(int year)
    {
        int gap = 0;
        while (!_shortYears[(year + gap + 1) % Century])
            gap++;
        return gap;
    }
}
