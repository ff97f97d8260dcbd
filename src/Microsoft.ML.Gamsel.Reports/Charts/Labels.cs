using System.Globalization;
using System.Text;

namespace Microsoft.ML.Gamsel.Reports.Charts;

/// <summary>Words and numbers as the charts and tables show them, and the room that they take.</summary>
internal static class Labels
{
    public const double FontSize = 11;

    public static string Of(TermStatus status) => status switch
    {
        TermStatus.Linear => "linear",
        TermStatus.Nonlinear => "curve",
        TermStatus.Categorical => "levels",
        TermStatus.PairOnly => "only in pairs",
        _ => "no effect",
    };

    /// <summary>A number to some significant digits, with an exponent only where that is much shorter.</summary>
    public static string Number(double value, int digits = 3)
    {
        string scientific = value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture);

        // Adding zero takes the sign off a negative zero.
        double rounded = double.Parse(scientific, CultureInfo.InvariantCulture) + 0.0;
        double size = Math.Abs(rounded);
        bool isShort = size is 0 or (>= 1e-4 and < 1e7);
        bool savesLittle = digits > 4 && size is >= 1 and < 1e12;
        string format = isShort || savesLittle ? "#,0.################" : "0.##########e0";
        return rounded.ToString(format, CultureInfo.InvariantCulture).Replace('-', '−');
    }

    public static string UnlessZero(double value) => value == 0 ? "" : Number(value);

    public static string UnlessNull(double? value) => value is double number ? Number(number) : "";

    /// <summary>The line under a chart's title, from those of its parts that have any text.</summary>
    public static string Notes(params string?[] notes) => string.Join(" · ", notes.Where(note => !string.IsNullOrEmpty(note)));

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Percent(double share) =>
        share is > 0 and < 0.005 ? "<1%" : (100 * share).ToString("F0", CultureInfo.InvariantCulture) + "%";

    public static string Probability(double? value) => value?.ToString("F2", CultureInfo.InvariantCulture) ?? "";

    /// <summary>A user's text without the characters that XML cannot hold.</summary>
    public static string Clean(string text) => string.Concat(
        text.EnumerateRunes().Select(rune => Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? " " : rune.ToString()));

    /// <summary>The width in pixels, in a wide font.</summary>
    public static double Width(string text, double size = FontSize, bool bold = false) => size * TextWidth.InEms(text, bold);

    /// <summary>A user's text, less its middle if it is too wide. Long names tend to differ at their ends.</summary>
    public static string Fit(string text, double width, double size = FontSize, bool bold = false)
    {
        text = Clean(text);
        var letters = new StringInfo(text);
        int length = letters.LengthInTextElements;
        for (int kept = Math.Min(length - 1, (int)width / 2); kept >= 2 && Width(text, size, bold) > width; kept--)
        {
            string start = letters.SubstringByTextElements(0, kept - kept / 2);
            string end = letters.SubstringByTextElements(length - kept / 2);
            text = $"{start}…{end}";
        }

        return text;
    }

    /// <summary>A user's text on one line or, if it is too wide and has a space, on two.</summary>
    public static string[] Wrap(string text, double width)
    {
        text = Clean(text);
        int[] spaces = [.. Enumerable.Range(0, text.Length).Where(k => text[k] == ' ')];
        if (spaces.Length == 0 || Width(text) <= width)
            return [Fit(text, width)];
        int middle = spaces.MinBy(k => Math.Abs(2 * k - text.Length));
        return [Fit(text[..middle], width), Fit(text[(middle + 1)..], width)];
    }
}
