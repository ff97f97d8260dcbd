using System.Globalization;
using System.Text.RegularExpressions;

namespace Microsoft.ML.Gamsel.Pipeline.Tables.Csv;

/// <summary>Reads numbers as spreadsheets write them: with thousands marks, a currency, a percent sign or brackets.</summary>
internal static partial class NumberText
{
    private static readonly NumberFormatInfo DecimalComma = NumberFormatInfo.ReadOnly(new() { NumberDecimalSeparator = "," });

    /// <summary>Whether it is one under either decimal mark.</summary>
    public static bool IsNumber(string text) => TryParse(text, '.', out _) || TryParse(text, ',', out _);

    public static bool TryParse(ReadOnlySpan<char> text, char decimalMarker, out double value)
    {
        NumberFormatInfo format = decimalMarker == ',' ? DecimalComma : NumberFormatInfo.InvariantInfo;
        if (double.TryParse(text, NumberStyles.Float, format, out value))
            return true;
        if (text.TrimStart("+-").Equals("inf", StringComparison.OrdinalIgnoreCase))
        {
            value = text[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
            return true;
        }

        // .NET's own AllowThousands would read 1,5 as 15.
        if (!Formatted().IsMatch(text))
            return false;
        GroupCollection parts = Formatted().Match(text.ToString()).Groups;
        if (parts["group"].ValueSpan.Contains(decimalMarker) || parts["mark"].ValueSpan.ContainsAnyExcept(decimalMarker))
            return TryParseUngrouped(parts, decimalMarker, out value);
        return TryJoin(parts, parts["whole"].Value, parts["fraction"].Value, out value);
    }

    // In $1,234 the comma was taken for a thousands mark, but may be the decimal one.
    private static bool TryParseUngrouped(GroupCollection parts, char decimalMarker, out double value)
    {
        value = 0;
        return !parts["mark"].Success
            && parts["whole"].Value.Split(decimalMarker) is [string whole, string fraction]
            && TryJoin(parts, whole, fraction, out value);
    }

    private static bool TryJoin(GroupCollection parts, string whole, string fraction, out double value)
    {
        string sign = parts["minus"].Success ? "-" : "";
        string exponent = parts["percent"].Success ? "e-2" : "";
        string plain = $"{sign}{string.Concat(whole.Where(char.IsAsciiDigit))}.{fraction}{exponent}";
        return double.TryParse(plain, NumberStyles.Float, NumberFormatInfo.InvariantInfo, out value);
    }

    [GeneratedRegex("""
        ^ (\p{Sc}\s?)? ( (?<minus>(?<open>\() | [-\u2212]) | \+ )? (\p{Sc}\s?)?
        (?<whole> [1-9][0-9]{0,2} (?<group>[,.'\u2019\s]) ([0-9]{2,3}\k<group>)* [0-9]{3} | [0-9]+ )
        ( (?<mark>[.,]) (?<fraction>[0-9]+) )?
        ( \s? (\p{Sc} | (?<percent>%)) )?
        (?(open) \) | (?(minus) | (?<minus>-)? ) ) $
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Formatted();
}
