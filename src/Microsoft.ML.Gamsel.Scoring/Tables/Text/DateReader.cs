using System.Globalization;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>
/// Reads dates and times in one spelling. A date that starts with its year or names its month is always read.
/// </summary>
internal sealed class DateReader
{
    // With no zone in the text, the machine's own must not count either.
    private const DateTimeStyles Styles = DateTimeStyles.AssumeUniversal | DateTimeStyles.AllowWhiteSpaces;

    private const int HoursInHalfDay = 12;

    private static readonly string[] _compactFormats = ["yyyyMMdd", "yyyyMMdd'T'HHmmssK"];

    private readonly Spelling _spelling;
    private readonly string[]? _formats;
    private readonly DateTimeFormatInfo _monthFirst;
    private readonly DateTimeFormatInfo _dayFirst;

    public DateReader(Spelling spelling)
    {
        _spelling = spelling;
        _formats = spelling.Format is null ? null : [spelling.Format];
        _monthFirst = Formats("MM/dd/yyyy");
        _dayFirst = Formats("dd/MM/yyyy");

        DateTimeFormatInfo Formats(string order) => DateTimeFormatInfo.ReadOnly(new DateTimeFormatInfo
        {
            Calendar = new GregorianCalendar { TwoDigitYearMax = spelling.LastShortYear ?? Spelling.UsualLastShortYear },
            ShortDatePattern = order,
        });
    }

    /// <summary>Reads a date such as 20240131.</summary>
    public static bool TryParseCompact(ReadOnlySpan<char> text, out DateTimeOffset moment)
    {
        moment = default;
        return text.Length >= _compactFormats[0].Length
            && (text.StartsWith("19") || text.StartsWith("20"))
            && DateTimeOffset.TryParseExact(text, _compactFormats, CultureInfo.InvariantCulture, Styles, out moment);
    }

    /// <summary>Reads a time of day such as 14:35, 2:35:10.5 PM or 18.00.00.</summary>
    public static bool TryParseTime(ReadOnlySpan<char> text, out TimeSpan time)
    {
        time = default;
        var scanner = new TextScanner(text);
        if (scanner.Digits() is not (1 or 2))
            return false;
        int hour = scanner.Value;
        string separator = scanner.Rest.StartsWith(".") ? "." : ":";
        if (!scanner.Take(separator) || scanner.Digits() != 2 || scanner.Value >= 60)
            return false;
        double seconds = 60 * scanner.Value;

        // With one point, it is a number.
        if (scanner.Take(separator) ? !TakeSeconds(ref scanner, ref seconds) : separator == ".")
            return false;
        ReadOnlySpan<char> half = scanner.Rest.Trim();
        bool isAfterNoon = half.Equals("PM", StringComparison.OrdinalIgnoreCase);
        if (hour <= HoursInHalfDay && (isAfterNoon || half.Equals("AM", StringComparison.OrdinalIgnoreCase)))
            hour = hour % HoursInHalfDay + (isAfterNoon ? HoursInHalfDay : 0);
        else if (!half.IsEmpty || 3600 * hour + seconds > 3600 * 24)
            return false;
        time = new TimeSpan(hour % 24 * TimeSpan.TicksPerHour + (long)Math.Round(seconds * TimeSpan.TicksPerSecond));
        return true;
    }

    /// <param name="text">Trimmed.</param>
    /// <param name="moment">What it says. Without an offset in the text, that is 0.</param>
    public bool TryParse(ReadOnlySpan<char> text, out DateTimeOffset moment)
    {
        moment = default;
        if (_formats is not null && DateTimeOffset.TryParseExact(text, _formats, _monthFirst, Styles, out moment))
            return true;
        var shape = DateShape.Of(text);
        if (shape.Length == 0)
            return TryParseCompact(text, out moment);
        if (shape.NeedsOrder && _spelling.IsDayFirst is null)
            return false;

        DateTimeFormatInfo formats = shape.NeedsOrder && _spelling.IsDayFirst == true ? _dayFirst : _monthFirst;
        if (DateTimeOffset.TryParse(text, formats, Styles, out moment))
            return true;

        // .NET knows no time such as 18.00.00.
        if (!TryParseTime(text.Slice(shape.Length).TrimStart(" ,T"), out TimeSpan time)
            || text.Slice(shape.Length).IndexOf(':') >= 0)
            return false;
        bool isDate = DateTimeOffset.TryParse(text.Slice(0, shape.Length), formats, Styles, out moment);
        moment += time;
        return isDate;
    }

    private static bool TakeSeconds(ref TextScanner scanner, ref double seconds)
    {
        const int MostDecimals = 9;
        if (scanner.Digits() != 2 || scanner.Value >= 60)
            return false;
        seconds += scanner.Value;
        int decimals = scanner.Take(".") ? scanner.Digits() : 0;
        seconds += decimals > 0 ? scanner.Value / Math.Pow(10, decimals) : 0;
        return decimals <= MostDecimals;
    }
}
