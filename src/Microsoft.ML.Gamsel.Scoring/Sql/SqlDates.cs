using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>
/// Writes in SQL what <see cref="ColumnReader.Date"/> does. It takes the text apart itself, because a database's own parser
/// follows the session's settings, and stops the query or guesses where it is in doubt.
/// </summary>
internal sealed class SqlDates(SqlSyntax syntax, SqlNumbers numbers, SqlScope scope)
{
    private const string Digits = "0123456789";
    private const string Letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
    private const string Separators = " ,./-";

    // More than any date has characters.
    private const string ToEnd = "99";

    private const double SecondsPerHour = 3600;
    private const double SecondsPerDay = 86400;

    // From the first of the year 1, which was a Monday and is ML.NET's missing date, to 1970.
    private const int DaysToEpoch = 719162;

    private static readonly string[] _months = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".Split(' ');
    private static readonly string[] _weekdays = "MON TUE WED THU FRI SAT SUN".Split(' ');

    /// <summary>The name of a part of a date or time; NULL if it is missing.</summary>
    /// <exception cref="NotSupportedException">The user's format has an order that is not read here.</exception>
    public string Part(string column, ColumnReader reader, SourceKind kind)
    {
        Spelling spelling = reader.Spelling;
        string written = scope.Let(syntax.AsTextOfDate(column, spelling));
        string text = scope.Let($"upper({syntax.Trim(written)})");
        string isMissing = $"{numbers.IsMissing(written, spelling)} OR {text} IN ('INFINITY', '-INFINITY')";
        if (reader.Column.Kinds[0] == SourceKind.HourOfDay)
        {
            string time = Seconds(scope.Let($"CASE WHEN {text} LIKE '____-__-__%' THEN {Part(text, 12)} ELSE {text} END"));
            scope.Refuse($"{time} IS NULL AND NOT ({isMissing})");
            return scope.Let($"CASE WHEN {isMissing} THEN NULL ELSE {time} / {syntax.Number(SecondsPerHour)} END");
        }

        bool isFormatted = spelling is not { IsFormatted: false, IsDayFirst: null, Format: null };
        (string year, string month, string day, string rest) = isFormatted ? Formatted(text, reader) : Iso(text);
        (string days, string dayOfYear) = Days(scope.Let(year), scope.Let(month), scope.Let(day));
        string seconds = Seconds(scope.Let(rest));
        string moment = scope.Let($"{days} + {seconds} / {syntax.Number(SecondsPerDay)}");
        scope.Refuse($"{moment} IS NULL AND NOT ({isMissing})");
        string part = kind switch
        {
            SourceKind.Time =>
                Invariant($"{days} - ({DaysToEpoch + reader.Column.OriginDay}) + {seconds} / {syntax.Number(SecondsPerDay)}"),
            SourceKind.DayOfYear => dayOfYear,
            SourceKind.DayOfWeek => $"{days} % 7",
            _ => $"{seconds} / {syntax.Number(SecondsPerHour)}",
        };
        return scope.Let($"CASE WHEN {moment} > 0 THEN {syntax.AsNumber(part)} END");
    }

    private static bool? IsDayFirst(ColumnReader reader)
    {
        if (reader.Spelling.Format?.Replace("dddd", "").Replace("ddd", "") is not { } format)
            return reader.Spelling.IsDayFirst;
        (int day, int month, int year) = (format.IndexOf('d'), format.IndexOf('M'), format.IndexOf('y'));
        if (Math.Min(day, month) >= 0 && year > Math.Max(day, month))
            return day < month;
        return format.Contains("yyyy") && year < month && month < day
            ? null
            : throw new NotSupportedException(
                $"The column '{reader.Column.Name}' has dates in the format '{reader.Spelling.Format}', " +
                "which SQL does not read. Train on them as 2024-01-31, or in a format that ends with the year.");
    }

    private string Part(string text, int start, int? length = null) =>
        syntax.Part(text, Invariant($"{start}"), length is null ? ToEnd : Invariant($"{length}"));

    private string Before(string text, string rest) => syntax.Part(text, "1", $"{syntax.Length(text)} - {syntax.Length(rest)}");

    // NULL unless the text is up to four digits.
    private string Whole(string text) =>
        $"CASE WHEN {syntax.Length(text)} BETWEEN 1 AND 4 AND {syntax.Skip(text, Digits)} = '' THEN CAST({text} AS integer) END";

    private (string Year, string Month, string Day, string Time) Iso(string text) => (
        $"CASE WHEN {Part(text, 5, 1)} IN ('-', '/', '.') AND {Part(text, 11, 1)} IN ('', ' ', 'T')" +
        $" THEN {Whole(Part(text, 1, 4))} END",
        Whole(Part(text, 6, 2)),
        Whole(Part(text, 9, 2)),
        Part(text, 12));

    // What DateShape accepts: three runs of digits or letters, or eight digits.
    private (string Year, string Month, string Day, string Time) Formatted(string text, ColumnReader reader)
    {
        string afterWeekday = syntax.Skip(syntax.Skip(text, Letters), Separators);
        string rest = scope.Let($"CASE WHEN {syntax.IsAmong(Part(text, 1, 3), _weekdays)} THEN {afterWeekday} ELSE {text} END");
        (string first, string second, string third) = (Take(Separators), Take(Separators), Take(" ,T"));
        string firstName = scope.Let(MonthOfName(first));
        string secondName = scope.Let(MonthOfName(second));
        (string day, string month) = IsDayFirst(reader) switch
        {
            true => (Whole(first), Whole(second)),
            false => (Whole(second), Whole(first)),
            null => ("NULL", "NULL"),
        };

        int last = reader.Spelling.LastShortYear ?? Spelling.UsualLastShortYear;
        string lastYear = Invariant(
            $"CASE {syntax.Length(third)} WHEN 4 THEN {Whole(third)} WHEN 2 THEN {last} - ({last} - {Whole(third)}) % 100 END");
        return (
            ByLayout(Part(first, 1, 4), first, lastYear),
            ByLayout(Part(first, 5, 2), second, $"coalesce({firstName}, {secondName}, {month})"),
            ByLayout(
                Part(first, 7, 2),
                third,
                $"CASE WHEN {firstName} > 0 THEN {Whole(second)} WHEN {secondName} > 0 THEN {Whole(first)} ELSE {day} END"),
            rest);

        string Take(string separators)
        {
            string end = scope.Let(syntax.Skip(syntax.Skip(rest, Letters), Digits));
            string run = scope.Let(Before(rest, end));
            rest = scope.Let(syntax.Skip(end, separators));
            return run;
        }

        string ByLayout(string ofCompact, string ofYearFirst, string otherwise) =>
            $"CASE WHEN {syntax.Length(first)} = 8 AND {second} = '' THEN {Whole(ofCompact)}" +
            $" WHEN {syntax.Length(first)} = 4 AND {firstName} IS NULL THEN {Whole(ofYearFirst)} ELSE {otherwise} END";
    }

    private string MonthOfName(string text) =>
        $"CASE {Part(text, 1, 3)}{string.Concat(_months.Select((name, k) => Invariant($" WHEN '{name}' THEN {k + 1}")))} END";

    // The days since the first of the year 1, and since that of this year. NULL if the calendar has no such day.
    private (string Days, string DayOfYear) Days(string year, string month, string day)
    {
        string leap = scope.Let($"CASE WHEN {year} % 4 = 0 AND ({year} % 100 > 0 OR {year} % 400 = 0) THEN 1 ELSE 0 END");
        string length = $"CASE WHEN {month} = 2 THEN 28 + {leap} WHEN {month} IN (4, 6, 9, 11) THEN 30 ELSE 31 END";

        // Months of 367 / 12 days on average, less what February lacks.
        string before = $"{syntax.Quotient($"367 * {month} - 362", 12)} - CASE WHEN {month} > 2 THEN 2 - {leap} ELSE 0 END";
        string dayOfYear = scope.Let(
            $"CASE WHEN {year} > 0 AND {month} BETWEEN 1 AND 12 AND {day} BETWEEN 1 AND {length} THEN {before} + {day} - 1 END");
        string past = $"{year} - 1";
        string leapDays = $"{syntax.Quotient(past, 4)} - {syntax.Quotient(past, 100)} + {syntax.Quotient(past, 400)}";
        return (scope.Let($"365 * ({past}) + {leapDays} + {dayOfYear}"), dayOfYear);
    }

    // The seconds since midnight, by the clock on the wall: 0 for no text, and NULL for any but a time.
    private string Seconds(string time)
    {
        string afterHour = scope.Let(syntax.Skip(time, Digits));
        string afterAll = scope.Let(syntax.Skip(time, Digits + ":."));
        string hour = scope.Let(Whole(Before(time, afterHour)));
        string numeric = scope.Let(Before(afterHour, afterAll));
        string suffix = scope.Let(syntax.Skip(afterAll, " "));
        string minute = scope.Let($"CASE WHEN {Part(numeric, 4, 1)} IN ('', ':', '.') THEN {Whole(Part(numeric, 2, 2))} END");
        string second =
            scope.Let($"CASE WHEN {syntax.Length(numeric)} = 3 THEN 0 ELSE {syntax.TryNumber(Part(numeric, 5))} END");
        string ofDay =
            $"CASE WHEN {suffix} LIKE 'AM%' THEN {hour} % 12 WHEN {suffix} LIKE 'PM%' THEN {hour} % 12 + 12" +
            $" WHEN {Part(suffix, 1, 1)} IN ('', 'Z', '+', '-') OR {suffix} = 'GMT' THEN {hour} % 24 END";
        return scope.Let(
            $"CASE WHEN {time} = '' THEN 0 WHEN {hour} <= 24 AND {minute} < 60 AND {second} < 60" +
            $" THEN 3600 * {ofDay} + 60 * {minute} + {second} END");
    }
}
