using System.Globalization;
using Microsoft.ML.Gamsel.Methods.Checks;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>A column of text or keys: dates, times, numbers, a category, an identifier or free text.</summary>
/// <param name="brief">The column.</param>
/// <param name="mayBeValues">False for keys, which the user made categories on purpose.</param>
internal sealed class TextSurvey(ColumnBrief brief, bool mayBeValues) : ColumnSurvey(brief)
{
    /// <summary>The trainers' own limit.</summary>
    public const int MostLevels = 1_000_000;

    // The first levels show what kind of text this is.
    private const int SampledLevels = 1_000;

    // If so many different texts are values, the rest need not be kept as levels.
    private const int LevelsOnTrial = 10_000;

    // Names of things are shorter, and sentences longer.
    private const int FewestWordsOfFreeText = 6;

    private const string ToKeep = "To use its values as levels, name it in TableOptions.Keep.";

    private readonly TextIndex _places = new();
    private readonly List<string> _levels = [];
    private long[] _rows = new long[Trial.FewestValues];
    private Trials? _streamed;
    private Trial? _chosen;
    private bool _hasBlanks;
    private bool _hasTooMany;

    public override bool WantsText => true;

    private List<string> Sample => _levels[..Math.Min(_levels.Count, SampledLevels)];

    public override void Add(in Cell cell)
    {
        ReadOnlySpan<char> text = cell.Kind == CellKind.Text ? cell.Text : cell.ToString();
        if (text.IsEmpty)
            _hasBlanks = true;
        else if (_streamed is not null)
            _streamed.Add(text, rows: 1);
        else if (_places.TryFind(text, out int level))
            _rows[level]++;
        else
            AddLevel(text);
    }

    public override TableColumn? Finish()
    {
        if (_levels.Count == 0)
            return Blank();
        if (Brief is { Loaded.IsUndecided: true, Type: null, PrefersLevels: false })
            throw new InvalidOperationException(LoadedColumn.Ambiguity(Name, Brief.Loaded.Doubtful!));
        Trials? trials = _streamed ?? (mayBeValues ? TryLevels() : null);
        Trial? best = trials?.Best;
        if (IsTaken(best) && (_streamed is not null || !_hasTooMany))
            return trials!.Finish(_chosen = best!);

        string? misfit = best?.Strays is [string stray, ..] ? best.Misfit(CellText.Shorten(stray)) : null;
        if (Brief.Type is not (null or TableColumnType.Category))
        {
            string cause = misfit is null ? $"has values such as '{CellText.Shorten(_levels[0])}'" : $"{misfit}, among many";
            throw new InvalidOperationException(
                $"TableOptions.Types makes the column '{Name}' a {Brief.Type}, but it {cause}. " +
                "Correct them, or give it another type.");
        }

        if (_streamed is not null)
            return SetAside($"because it {misfit}", "Correct that, or give its type in TableOptions.Types.");
        if (trials is not null && best is null)
            misfit = $"holds numbers in several units, or dates that do not exist, such as '{CellText.Shorten(_levels[0])}'";
        return _hasTooMany
            ? SetAside($"because it has over {MostLevels} different values", "To use it, hash it into fewer.")
            : AsCategory(misfit is not null && AreMostlyValues() ? misfit : null);
    }

    // The dates' range and cycles were found with the years in the usual century.
    public override ColumnSurvey? Again(TableColumn planned, bool becomesLevels) =>
        _chosen is DateTrial { MovesYears: true } ? new DateSurvey(Brief, planned.Spelling!) : null;

    private static string[] Words(string text) => text.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries);

    private bool IsTaken(Trial? best) =>
        best is { IsConvincing: true } && !(Brief.PrefersLevels && Brief.Type is null && best.Strays.Count > 0);

    private void AddLevel(ReadOnlySpan<char> text)
    {
        _hasTooMany = _levels.Count == MostLevels;
        if (_hasTooMany)
            return;
        if (_levels.Count == _rows.Length)
            Array.Resize(ref _rows, 2 * _rows.Length);
        _rows[_levels.Count] = 1;
        _levels.Add(text.ToString());
        _places.Add(_levels[^1], _levels.Count - 1, 0);
        if (_levels.Count == LevelsOnTrial && mayBeValues && TryLevels() is var trials && IsTaken(trials.Best))
            _streamed = trials;
    }

    private Trials TryLevels()
    {
        var trials = new Trials(Brief, Sample);
        for (int level = 0; level < _levels.Count; level++)
            trials.Add(_levels[level], _rows[level]);
        return trials;
    }

    private bool AreMostlyValues()
    {
        List<string> sample = Sample;
        int values = sample.FindAll(text => NumberTrial.LooksLikeNumber(text) || DateShape.Of(text).Length > 0).Count;
        return values >= Math.Max(Trial.FewestValues, Trial.LeastValueShare * sample.Count);
    }

    private TableColumn? AsCategory(string? misreading)
    {
        var column = new TableColumn(Name, [SourceKind.Category], [.. _levels], _hasBlanks);
        if (Brief.IsKept)
            return column;
        if (misreading is not null && !Brief.PrefersLevels)
        {
            const string Cure = "Correct that, or give its type in TableOptions.Types.";
            if (!Brief.IsNamed)
                return SetAside($"because it {misreading}", $"{Cure} {ToKeep}");
            Brief.Warn($"The column '{Name}' is read as levels. It {misreading}. {Cure}");
        }

        long singles = 0;
        long rows = 0;
        foreach (long count in _rows)
            (singles, rows) = (singles + (count == 1 ? 1 : 0), rows + count);

        // Stock answers such as "OK" can fill most rows of free text, so its levels are counted and not its rows.
        if (!Brief.IsNamed && IdentifierCheck.IsIdentifier(singles, _levels.Count) && IsWordy())
            return SetAside("as free text", "To use it, make numbers of it with Transforms.Text.FeaturizeText.");
        if (!Brief.IsNamed && IdentifierCheck.IsIdentifier(singles, rows))
        {
            const string Cure = "To silence this, name it among FeaturizeTable's exceptions.";
            return SetAside($"as an identifier: {singles} of its {rows} values occur once", Cure);
        }

        WarnOfSpellings();
        return column;
    }

    private bool IsWordy() => Sample.Average(level => Words(level).Length) >= FewestWordsOfFreeText;

    private void WarnOfSpellings()
    {
        // A culture also equates an accented letter with the letter and its accent, but takes long to load.
        StringComparer looksAlike = _levels.TrueForAll(level => System.Text.Ascii.IsValid(level))
            ? StringComparer.OrdinalIgnoreCase
            : StringComparer.Create(CultureInfo.InvariantCulture, CompareOptions.IgnoreCase | CompareOptions.IgnoreWidth);
        var spellings = new Dictionary<string, string>(looksAlike);
        if (_levels.Find(level => !spellings.TryAdd(Plain(level), level)) is { } second)
        {
            Brief.Warn(
                $"The column '{Name}' has levels that differ only in letter case, spacing or the like, such as " +
                $"'{CellText.Shorten(spellings[Plain(second)])}' and '{CellText.Shorten(second)}'. " +
                "Each has its own effect. If they mean the same, spell them alike.");
        }

        static string Plain(string level) => string.Join(' ', Words(level)).TrimEnd('.', '\0');
    }
}
