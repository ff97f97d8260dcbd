using System.Globalization;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>Writes the values of features that were made from dates.</summary>
internal static class DateText
{
    private const int MinutesInDay = 24 * 60;

    private static readonly DateTime Epoch = new(1970, 1, 1);

    // A common year, as three in four are, that starts on a Monday.
    private static readonly DateTime YearStart = new(2001, 1, 1);

    /// <summary>The date that lies some days after 1970-01-01, to the minute; null if the calendar has none.</summary>
    public static DateTime? FromDays(double days)
    {
        double ticks = Epoch.Ticks + Math.Round(days * MinutesInDay) * TimeSpan.TicksPerMinute;
        return ticks >= 0 && ticks < DateTime.MaxValue.Ticks ? Epoch.AddTicks(Minutes(days) * TimeSpan.TicksPerMinute) : null;
    }

    /// <summary>A value as a date, a day of the year, a weekday or a time of day; null if it is none of those.</summary>
    public static string? Of(FeatureSlots input, double x)
    {
        if (!double.IsFinite(x))
            return null;

        x = FeatureInfo.Wrap(x, input.NaturalPeriod);
        return input.Source?.Kind switch
        {
            SourceKind.Time when FromDays(input.Source.OriginDay + x) is DateTime date =>
                Write(date, date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm"),

            // The last day of a leap year is the 31st of December too.
            SourceKind.DayOfYear => Write(YearStart.AddDays(Math.Min(Math.Floor(x), 364)), "MMM d"),
            SourceKind.DayOfWeek => Write(YearStart.AddDays(Math.Floor(x)), "ddd"),
            SourceKind.HourOfDay => Write(YearStart.AddMinutes(Minutes(x / 24)), "HH:mm"),
            _ => null,
        };
    }

    private static long Minutes(double days) => (long)Math.Round(days * MinutesInDay);

    private static string Write(DateTime date, string format) => date.ToString(format, CultureInfo.InvariantCulture);
}
