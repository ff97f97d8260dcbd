using System.Globalization;
using Microsoft.ML.Gamsel.Methods.Checks;
using Microsoft.ML.Gamsel.Pipeline.Tables.Csv;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>A column of text or keys: dates, a category, an identifier or free text.</summary>
/// <param name="name">The column.</param>
/// <param name="read">Gives its current cell.</param>
/// <param name="dates">Null for keys, which the user made categories on purpose.</param>
internal sealed class TextSurvey(string name, Func<ReadOnlyMemory<char>> read, DateTextSurvey? dates) : ColumnSurvey(name)
{
    // The trainers' own limit.
    private const int MostLevels = 1_000_000;

    // The first levels show what kind of text this is.
    private const int SampledLevels = 1_000;

    // Names of things are shorter, and sentences longer.
    private const int FewestWordsOfFreeText = 6;

    // A short scale such as 0, 1, 2, "3 or more" is meant as levels. A long one with a few strays was misread.
    private const int FewestMisreadValues = 10;
    private const double LeastMisreadShare = 0.8;

    // It also equates an accented letter with the letter and its accent.
    private static readonly StringComparer LooksAlike =
        StringComparer.Create(CultureInfo.InvariantCulture, CompareOptions.IgnoreCase | CompareOptions.IgnoreWidth);

    private readonly Dictionary<string, int> _indices = [];
    private readonly List<(string Name, long Rows)> _levels = [];
    private bool _hasBlanks;
    private bool _hasTooMany;

    public override void Add()
    {
        ReadOnlySpan<char> text = read().Span;
        if (text.IsEmpty)
        {
            _hasBlanks = true;
            return;
        }

        if (_indices.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out int level))
        {
            _levels[level] = (_levels[level].Name, _levels[level].Rows + 1);
            return;
        }

        dates?.Add(text);
        _hasTooMany = _levels.Count == MostLevels;
        if (!_hasTooMany)
        {
            _levels.Add((text.ToString(), 1));
            _indices.Add(_levels[^1].Name, _levels.Count - 1);
        }
    }

    public override TableColumn? Finish(bool isKept, Action<string> warn)
    {
        if (dates?.Finish() is { } dated)
            return dated;
        if (_levels.Count == 0)
            return SetAside(warn, "because it is blank in every row", "Check the loader.");
        if (_hasTooMany)
            return SetAside(warn, $"because it has over {MostLevels} different values", "To use it, hash it into fewer.");

        var column = new TableColumn(Name, [SourceKind.Category], [.. _levels.Select(level => level.Name)], _hasBlanks);
        if (isKept)
            return column;

        string[] sample = [.. column.Levels!.Take(SampledLevels)];
        if (dates is not null && Misreading(sample) is (string reason, string cure))
            return SetAside(warn, reason, $"{cure} To use its values as levels, name it in TableOptions.Keep.");

        long singles = _levels.Count(level => level.Rows == 1);
        long rows = _levels.Sum(level => level.Rows);
        double words = sample.Average(level => Words(level).Length);

        // Stock answers such as "OK" can fill most rows of free text, so its levels are counted and not its rows.
        if (words >= FewestWordsOfFreeText && IdentifierCheck.IsIdentifier(singles, _levels.Count))
            return SetAside(warn, "as free text", "To use it, make numbers of it with Transforms.Text.FeaturizeText.");
        if (IdentifierCheck.IsIdentifier(singles, rows))
        {
            const string Cure = "To silence this, name it among FeaturizeTable's exceptions.";
            return SetAside(warn, $"as an identifier: {singles} of its {rows} values occur once", Cure);
        }

        WarnOfSpellings(column.Levels!, warn);
        return column;
    }

    private static string[] Words(string text) => text.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries);

    private static string Plain(string level) => string.Join(' ', Words(level)).TrimEnd('.');

    private static bool AreMostly(string[] sample, Func<string, bool> holds) =>
        sample.Count(holds) >= Math.Max(FewestMisreadValues, LeastMisreadShare * sample.Length);

    // Codes that are all digits, such as postcodes, are text on purpose.
    private (string Reason, string Cure)? Misreading(string[] sample)
    {
        if (dates!.Misfit is { } misfit && AreMostly(sample, text => DateSpelling.LooksLikeDate(text)))
            return ($"because it looks like dates, but '{misfit}' does not fit", "Correct that, or set DateFormat.");
        if (!AreMostly(sample, NumberText.IsNumber))
            return null;
        if (_indices.Keys.FirstOrDefault(text => !NumberText.IsNumber(text) && !CellText.MeansMissing(text)) is { } word)
            return ($"because it holds numbers, but also '{CellText.Shorten(word)}'", "Correct that cell, or leave it blank.");
        bool areCodes = sample.All(text => text.All(char.IsAsciiDigit) || CellText.MeansMissing(text));
        return areCodes ? null : ("because it holds numbers as text", "Load it as numbers, with one decimal mark.");
    }

    private void WarnOfSpellings(string[] levels, Action<string> warn)
    {
        var spellings = new Dictionary<string, string>(LooksAlike);
        if (Array.Find(levels, level => !spellings.TryAdd(Plain(level), level)) is { } second)
        {
            warn(
                $"The column '{Name}' has levels that differ only in letter case, spacing or the like, such as " +
                $"'{CellText.Shorten(spellings[Plain(second)])}' and '{CellText.Shorten(second)}'. " +
                "Each has its own effect. If they mean the same, spell them alike.");
        }
    }
}
