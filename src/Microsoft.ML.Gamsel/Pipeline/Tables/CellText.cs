namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>What the words in cells mean.</summary>
internal static class CellText
{
    // A longer value would bury the rest of a message.
    private const int MostLetters = 40;

    private static readonly string[] TrueWords = ["1", "true", "t", "yes", "y"];
    private static readonly string[] FalseWords = ["0", "false", "f", "no", "n"];

    // As people, R, pandas, databases and spreadsheets write them.
    private static readonly HashSet<string> MissingWords = new(StringComparer.OrdinalIgnoreCase)
    {
        "", "?", "-", ".", "N/A", "NA", "NaN", "NaT", "None", "NULL", @"\N", "#N/A", "#DIV/0!", "#NUM!", "#REF!", "#VALUE!",
    };

    /// <summary>Whether the text stands for "missing" among numbers or dates. Among words, NA may well be a level.</summary>
    public static bool MeansMissing(ReadOnlySpan<char> text) =>
        MissingWords.GetAlternateLookup<ReadOnlySpan<char>>().Contains(text.Trim());

    public static bool MeansTrue(string text) => TrueWords.Contains(text, StringComparer.OrdinalIgnoreCase);

    public static bool MeansFalse(string text) => FalseWords.Contains(text, StringComparer.OrdinalIgnoreCase);

    /// <summary>The other ways to say true or false, if the text says either.</summary>
    public static string[] Synonyms(string text) => MeansTrue(text) ? TrueWords : MeansFalse(text) ? FalseWords : [];

    public static string Shorten(ReadOnlySpan<char> text) =>
        text.Length > MostLetters ? $"{text[..MostLetters]}..." : text.ToString();
}
