using System.Globalization;
using System.Text.RegularExpressions;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>How to read a date such as 01/02/2024. One that starts with its year or names its month is always read.</summary>
/// <param name="IsDayFirst">The order of day and month, if it is known.</param>
/// <param name="Format">The user's format, if there is one.</param>
internal sealed partial record DateSpelling(bool? IsDayFirst = null, string? Format = null)
{
    // With no zone in the text, the machine's own must not count either.
    private const DateTimeStyles Styles = DateTimeStyles.AssumeUniversal | DateTimeStyles.AllowWhiteSpaces;

    private static readonly string[] CompactFormats = ["yyyyMMdd", "yyyyMMdd'T'HHmmssK"];
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;
    private static readonly DateTimeFormatInfo DayFirst =
        DateTimeFormatInfo.ReadOnly(new DateTimeFormatInfo { ShortDatePattern = "dd/MM/yyyy" });

    public static DateSpelling Unambiguous { get; } = new();

    /// <summary>Whether the text has a day, a month and a year, be they valid or not.</summary>
    public static bool LooksLikeDate(ReadOnlySpan<char> text) =>
        YearLast().IsMatch(text) || YearFirstOrNamedMonth().IsMatch(text);

    public static bool IsCompactDate(ReadOnlySpan<char> text) => TryParseCompact(text, out _);

    /// <summary>Reads the clock on the wall, or null for a missing date.</summary>
    public bool TryParse(ReadOnlySpan<char> text, out DateTime? date)
    {
        date = null;
        if (CellText.MeansMissing(text))
            return true;
        if (!TryParseMoment(text.Trim(), out DateTimeOffset moment))
            return false;
        date = DateParts.OrMissing(moment.DateTime);
        return true;
    }

    private static bool TryParseCompact(ReadOnlySpan<char> text, out DateTimeOffset moment)
    {
        moment = default;
        return text is ['1', '9', ..] or ['2', '0', ..]
            && DateTimeOffset.TryParseExact(text, CompactFormats, Invariant, Styles, out moment);
    }

    // .NET would also take "1-2" and "May" for dates, and fill in the rest from today's.
    private bool TryParseMoment(ReadOnlySpan<char> text, out DateTimeOffset moment)
    {
        moment = default;
        if (Format is not null && DateTimeOffset.TryParseExact(text, Format, Invariant, Styles, out moment))
            return true;
        if (YearFirstOrNamedMonth().IsMatch(text))
            return DateTimeOffset.TryParse(text, Invariant, Styles, out moment);
        if (IsDayFirst is bool isDayFirst && YearLast().IsMatch(text))
            return DateTimeOffset.TryParse(text, isDayFirst ? DayFirst : Invariant.DateTimeFormat, Styles, out moment);
        return TryParseCompact(text, out moment);
    }

    // Points need a long year or padded parts, or else 1.2.10 would be a date and not a version.
    [GeneratedRegex(@"^(\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?[-/]\d\d?[-/]\d\d|\d\d\.\d\d\.\d\d)($|[\s,T])")]
    private static partial Regex YearLast();

    [GeneratedRegex("""
        ^( \d{4}[-/.]\d\d?[-/.]\d\d?
         | (\p{L}{3,9},?\s)? \d\d?\.?[-/\s] \p{L}{3,9}\.?,?[-/\s] (\d{4}|\d\d)
         | (\p{L}{3,9},?\s)? \p{L}{3,9}\.?\s \d\d?,?\s \d{4}
        )($|[\s,T])
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex YearFirstOrNamedMonth();
}
