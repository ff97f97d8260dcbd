namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>The features of a date, as <see cref="SourceKind"/> defines them.</summary>
internal static class DateParts
{
    public static readonly (SourceKind Kind, double Days)[] Cycles =
        [(SourceKind.DayOfYear, 365), (SourceKind.DayOfWeek, 7), (SourceKind.HourOfDay, 1)];

    private static readonly DateTime _epoch = new(1970, 1, 1);

    /// <summary>ML.NET's loaders and DataFrame give the first day of year 1 for a null.</summary>
    public static DateTime? OrMissing(DateTime date) => date == default ? null : date;

    public static int DayOf(DateTime date) => (date.Date - _epoch).Days;

    public static float Of(DateTime date, SourceKind kind, int originDay) => kind switch
    {
        SourceKind.DayOfYear => date.DayOfYear - 1,
        SourceKind.DayOfWeek => date.DayOfWeek == DayOfWeek.Sunday ? 6 : date.DayOfWeek - DayOfWeek.Monday,
        SourceKind.HourOfDay => (float)date.TimeOfDay.TotalHours,
        _ => (float)(DayOf(date) - originDay + date.TimeOfDay.TotalDays),
    };
}
