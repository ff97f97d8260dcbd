using System.Globalization;

namespace Microsoft.ML.Gamsel.Benchmarks.Common;

/// <summary>Prints results as they arrive. Everything else goes to standard error, so standard output is a document.</summary>
internal static class Markdown
{
    public const string Missing = "-";

    public static void Heading(string title) => Console.WriteLine($"\n## {title}");

    public static void Paragraph(string text) => Console.WriteLine($"\n{text}");

    public static void Header(params string[] columns)
    {
        Console.WriteLine();
        Row(columns);
        Console.WriteLine($"|{string.Concat(columns.Select(_ => "---|"))}");
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static string Fixed(double? value, int decimals = 3) => Format(value, $"N{decimals}");

    public static string Percent(double? share, int decimals = 1) => Format(share, $"0.{new string('0', decimals)}%");

    public static string Scientific(double? value) => Format(value, "0.0e+0");

    /// <summary>The value to a number of significant digits, without an exponent.</summary>
    public static string Significant(double? value, int digits = 3) => value is { } x && double.IsNormal(x)
        ? Fixed(x, Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(x)))))
        : Fixed(value, 0);

    private static string Format(double? value, string format) => value?.ToString(format, CultureInfo.InvariantCulture) ?? Missing;
}
