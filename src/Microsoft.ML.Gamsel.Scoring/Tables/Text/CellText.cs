namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>What the words in cells mean.</summary>
internal static class CellText
{
    // A longer value would bury the rest of a message.
    private const int MostLetters = 40;

    public static string[] TrueWords { get; } = ["TRUE", "YES", "T", "Y", "1"];

    public static string[] FalseWords { get; } = ["FALSE", "NO", "F", "N", "0"];

    /// <summary>As people, R, pandas, databases and spreadsheets write them.</summary>
    public static string[] MissingWords { get; } =
        ["", "NA", "N/A", "NAN", "NAT", "NONE", "NULL", "?", "-", ".", @"\N", "#N/A", "#DIV/0!", "#NUM!", "#REF!", "#VALUE!"];

    /// <summary>Whether the text stands for "missing" among numbers or dates. Among words, NA may well be a level.</summary>
    public static bool MeansMissing(ReadOnlySpan<char> text)
    {
        text = text.Trim();
        return text.IsEmpty || (!IsDigit(text[text.Length - 1]) && IsAmong(text, MissingWords));
    }

    /// <summary>Null if the text says neither true nor false.</summary>
    public static bool? Truth(ReadOnlySpan<char> text)
    {
        if (IsAmong(text, TrueWords))
            return true;
        return IsAmong(text, FalseWords) ? false : null;
    }

    public static bool IsAmong(
        ReadOnlySpan<char> text, string[] words, StringComparison comparison = StringComparison.OrdinalIgnoreCase)
    {
        foreach (string word in words)
        {
            if (text.Length == word.Length && text.Equals(word, comparison))
                return true;
        }

        return false;
    }

    public static bool IsDigit(char letter) => letter is >= '0' and <= '9';

    public static bool AreDigits(ReadOnlySpan<char> text) => !text.IsEmpty && new TextScanner(text).Digits() == text.Length;

    public static string Shorten(ReadOnlySpan<char> text) =>
        text.Length > MostLetters ? $"{text.Slice(0, MostLetters).ToString()}..." : text.ToString();
}
