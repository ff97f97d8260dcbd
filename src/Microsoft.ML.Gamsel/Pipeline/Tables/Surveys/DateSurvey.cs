namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>A column of a date type.</summary>
internal sealed class DateSurvey(string name, Func<DateTime?> read) : ColumnSurvey(name)
{
    private readonly DateRange _range = new();

    public override void Add() => _range.Add(read());

    public override TableColumn? Finish(bool isKept, Action<string> warn) =>
        _range.IsEmpty ? SetAside(warn, "because it is blank in every row", "Check the loader.") : _range.ToColumn(Name);
}

/// <summary>The span of some dates, and the cycles in which they vary.</summary>
internal sealed class DateRange
{
    // Within one period, a cycle and the trend are the same curve. Only what recurs tells them apart.
    private const double FewestPeriods = 1.5;

    private readonly bool[] _varies = new bool[DateParts.Cycles.Length];
    private DateTime _earliest = DateTime.MaxValue;
    private DateTime _latest = DateTime.MinValue;

    public bool IsEmpty => _earliest > _latest;

    public void Add(DateTime? value)
    {
        if (value is not DateTime date)
            return;
        for (int k = 0; k < _varies.Length && !IsEmpty; k++)
        {
            SourceKind cycle = DateParts.Cycles[k].Kind;
            _varies[k] = _varies[k] || DateParts.Of(date, cycle, 0) != DateParts.Of(_earliest, cycle, 0);
        }

        _earliest = date < _earliest ? date : _earliest;
        _latest = date > _latest ? date : _latest;
    }

    public TableColumn ToColumn(string name)
    {
        double days = (_latest - _earliest).TotalDays;
        IEnumerable<SourceKind> cycles = DateParts.Cycles
            .Where((cycle, k) => _varies[k] && days >= FewestPeriods * cycle.Days)
            .Select(cycle => cycle.Kind);
        return new TableColumn(name, [SourceKind.Time, .. cycles], OriginDay: DateParts.DayOf(_earliest));
    }
}
