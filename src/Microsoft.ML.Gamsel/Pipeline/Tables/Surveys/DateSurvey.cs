namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>A column of a date type, or of dates in text whose spelling is known.</summary>
internal sealed class DateSurvey(ColumnBrief brief, Spelling spelling) : ColumnSurvey(brief)
{
    private readonly DateRange _range = new();
    private readonly ColumnReader _reader = new(new TableColumn(brief.Name, [SourceKind.Time], Spelling: spelling));

    public override void Add(in Cell cell) => _range.Add(_reader.Date(cell), cell.OffsetMinutes);

    public override TableColumn? Finish() => _range.IsEmpty ? Blank() : _range.ToColumn(Name, spelling);
}

/// <summary>The span of some dates, and the cycles in which they vary.</summary>
internal sealed class DateRange
{
    // Within one period, a cycle and the trend are the same curve. Only what recurs tells them apart.
    private const double FewestPeriods = 1.5;

    private readonly bool[] _varies = new bool[DateParts.Cycles.Length];
    private DateTime _earliest = DateTime.MaxValue;
    private DateTime _latest = DateTime.MinValue;
    private int? _offset;
    private bool _hasSeveralOffsets;

    public bool IsEmpty => _earliest > _latest;

    public void Add(DateTime? value, int? offsetMinutes)
    {
        if (value is not DateTime date)
            return;
        _offset ??= offsetMinutes;
        _hasSeveralOffsets |= offsetMinutes is not null && offsetMinutes != _offset;
        for (int k = 0; k < _varies.Length && !IsEmpty; k++)
        {
            SourceKind cycle = DateParts.Cycles[k].Kind;
            _varies[k] = _varies[k] || DateParts.Of(date, cycle, 0) != DateParts.Of(_earliest, cycle, 0);
        }

        _earliest = date < _earliest ? date : _earliest;
        _latest = date > _latest ? date : _latest;
    }

    public TableColumn ToColumn(string name, Spelling spelling)
    {
        List<SourceKind> kinds = [SourceKind.Time];
        for (int k = 0; k < _varies.Length; k++)
        {
            if (_varies[k] && (_latest - _earliest).TotalDays >= FewestPeriods * DateParts.Cycles[k].Days)
                kinds.Add(DateParts.Cycles[k].Kind);
        }

        if (_offset is not null)
            spelling =
                spelling with { OffsetMinutes = _hasSeveralOffsets ? null : _offset, HasSeveralOffsets = _hasSeveralOffsets };
        return new TableColumn(name, [.. kinds], OriginDay: IsEmpty ? 0 : DateParts.DayOf(_earliest), Spelling: spelling);
    }
}
