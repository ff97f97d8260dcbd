using System.Globalization;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>Lays SQL out for a reader, and writes what is the same in every database.</summary>
internal static class SqlText
{
    /// <summary>
    /// Stands for a line break until the text is finished. Indenting real ones would change a name that holds one.
    /// </summary>
    public const string Break = "\0";

    // Some parsers refuse a number below the least normal double.
    private const double LeastLiteral = 1e-300;

    public static string Finish(string sql) => sql.Replace(Break, "\n");

    public static string Indent(string sql) => sql.Replace(Break, Break + "  ");

    /// <summary>A CASE with a line for each branch. With no branch, it is what is otherwise.</summary>
    public static string Cases(IEnumerable<(string When, string Then)> branches, string? otherwise, string? subject = null)
    {
        string lines = string.Concat(branches.Select(branch => $"{Break}WHEN {branch.When} THEN {branch.Then}"));
        if (lines.Length == 0)
            return otherwise ?? "NULL";
        string last = otherwise is null ? "" : $"{Break}ELSE {otherwise}";
        return $"CASE{(subject is null ? "" : " ")}{subject}{Indent(lines + last)}{Break}END";
    }

    public static string Digits(double value) =>
        Math.Abs(value) < LeastLiteral ? "0" : value.ToString("R", CultureInfo.InvariantCulture);

    public static string Quote(string text, char open, char close) =>
        open + text.Replace(close.ToString(), new string(close, 2)) + close;

    /// <summary>Text whose control characters are written as codes, which no editor or line ending can change.</summary>
    public static string Spell(string text, Func<string, string> literal, Func<int, string> code, string joiner)
    {
        var parts = new List<string>();
        int start = 0;
        for (int at = 0; at < text.Length; at++)
        {
            if (!char.IsControl(text[at]))
                continue;
            parts.AddRange([literal(text.Substring(start, at - start)), code(text[at])]);
            start = at + 1;
        }

        return string.Join(joiner, [.. parts, literal(text.Substring(start))]);
    }

    /// <summary>A literal in which a backslash starts the code of any character that is not safe as it is.</summary>
    public static string Escape(string text, string unsafeLetters) => $"'{string.Concat(text.Select(letter =>
        char.IsControl(letter) || letter is '\'' or '\\' or '\u00A0' || unsafeLetters.Contains(letter)
            ? $"\\u{((int)letter).ToString("x4", CultureInfo.InvariantCulture)}"
            : letter.ToString()))}'";
}
