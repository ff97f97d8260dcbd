using System.Globalization;

namespace Microsoft.ML.Gamsel.Reports.Charts;

/// <summary>Ticks at round dates, months, weekdays or hours, for a feature that was made from a date.</summary>
internal static class DateTicks
{
    // No chart has room for more, so finer steps are not even written out.
    private const int MostTicks = 24;

    private const double MinutesInDay = 24 * 60;

    // The days before each month of a common year.
    private static readonly int[] MonthStarts =
        [.. Enumerable.Range(1, 12).Select(month => new DateTime(2001, month, 1).DayOfYear - 1)];

    /// <summary>The finest round ticks whose labels do not touch or, if the range has none, its middle.</summary>
    public static Tick[] Of(ShapeFunction term, Scale scale, double pixels, bool isVertical) =>
        Candidates(term, scale)
            .Select(values => values
                .Where(value => value.X >= scale.Low && value.X <= scale.High)
                .Take(MostTicks + 1)
                .Select(value => new Tick(scale.Place(value.X), value.Label))
                .ToArray())
            .FirstOrDefault(ticks => ticks.Length is > 0 and <= MostTicks && Scale.AreApart(ticks, pixels, isVertical))
        ?? [new Tick(0.5, term.Format(scale.ValueAt(0.5)))];

    // From the finest to the coarsest.
    private static IEnumerable<IEnumerable<(double X, string Label)>> Candidates(ShapeFunction term, Scale scale) =>
        term.DatePart switch
        {
            DatePart.DayOfWeek => Steps(1, 2, 3, 6).Select(days => Multiples(days, 7).Select(Named(term))),
            DatePart.HourOfDay => Steps(1, 2, 3, 6, 12).Select(hours => Multiples(hours, 24).Select(Named(term))),
            DatePart.DayOfYear => Steps(1, 2, 3, 6).Select(months => Multiples(months, 12).Select(MonthStart)),
            _ => Times(term, scale),
        };

    private static IEnumerable<IEnumerable<(double X, string Label)>> Times(ShapeFunction term, Scale scale)
    {
        DateTime origin = term.Origin!.Value;
        double firstDay = (DateTime.MinValue - origin).TotalDays;
        double lastDay = Math.Floor((DateTime.MaxValue - origin).TotalDays) - 1;
        if (scale.Low < firstDay || scale.High > lastDay)
            yield break;

        foreach (int minutes in Steps(1, 5, 15, 60, 180, 360, 720))
            yield return Within(minutes / MinutesInDay);
        foreach (int days in Steps(1, 2, 7, 14))
            yield return Within(days);

        DateTime first = origin.AddDays(scale.Low);
        DateTime last = origin.AddDays(scale.High);
        foreach (int step in Steps(1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 6000))
        {
            yield return Enumerable.Range(12 * first.Year, 12 * (last.Year - first.Year + 1))
                .Where(month => month % step == 0)
                .Select(month => new DateTime(month / 12, month % 12 + 1, 1))
                .Select(date => ((date - origin).TotalDays, Write(date, step < 12 ? "MMM yyyy" : "yyyy")));
        }

        // Whole dates would leave room for only one tick, and the table of terms has the year.
        IEnumerable<(double X, string Label)> Within(double step) =>
            from k in Enumerable.Range(0, MostTicks + 1)
            let x = (Math.Ceiling(scale.Low / step) + k) * step
            where x <= scale.High
            let time = origin.AddMinutes(Math.Round(x * MinutesInDay))
            select (x, Write(time, time.TimeOfDay == TimeSpan.Zero ? "MMM d" : "HH:mm"));
    }

    private static int[] Steps(params int[] sizes) => sizes;

    private static IEnumerable<double> Multiples(int step, int end) =>
        Enumerable.Range(0, end).Where(k => k % step == 0).Select(k => (double)k);

    private static Func<double, (double X, string Label)> Named(ShapeFunction term) => x => (x, term.Format(x));

    private static (double X, string Label) MonthStart(double month) =>
        (MonthStarts[(int)month], CultureInfo.InvariantCulture.DateTimeFormat.GetAbbreviatedMonthName((int)month + 1));

    private static string Write(DateTime date, string format) => date.ToString(format, CultureInfo.InvariantCulture);
}
