using System.Globalization;
using static Microsoft.ML.Gamsel.Scoring.LevelIndex;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>What a category's levels are besides their names: numbers, truths, times, and text without its padding.</summary>
internal sealed class LevelValues
{
    // Among more levels, Y and N or 1 and 0 are codes like the others, and not answers.
    private const int MostLevelsOfShortTruths = 3;

    private readonly bool _isStrict;
    private readonly Dictionary<double, int> _byDouble = [];
    private readonly Dictionary<double, int> _bySingle = [];

    public LevelValues(string?[] names, bool isStrict, bool ignoresCase)
    {
        _isStrict = isStrict;
        ByAlias = new TextIndex(ignoresCase);
        List<(int Level, string Name)> truths = [];
        int count = 0;
        for (int level = 0; level < names.Length; level++)
        {
            if (names[level]?.Trim() is not { } name)
                continue;
            count++;
            AddValue(name, level);
            if (!isStrict)
                ByAlias.Add(name, level, Ambiguous);
            if (CellText.Truth(name) is not null)
                truths.Add((level, name));
        }

        AddTruths(truths, count);
    }

    /// <summary>Other texts for the levels: trimmed, and as a typed time or a long integer is written.</summary>
    public TextIndex ByAlias { get; }

    /// <summary>The levels that are numbers.</summary>
    public IReadOnlyDictionary<double, int> ByNumber => _byDouble;

    public int True { get; private set; } = Unseen;

    public int False { get; private set; } = Unseen;

    /// <summary>Whether every level is a number or a truth as programs write them. A word such as NA is then a blank.</summary>
    public bool AreTyped { get; private set; } = true;

    /// <summary>Whether a typed cell may not find the level that its text would.</summary>
    public bool NeedsText => !AreTyped || HasLongCodes;

    /// <summary>Whether some level has more digits than a double.</summary>
    public bool HasLongCodes { get; private set; }

    /// <param name="text">Trimmed, and not the exact name of a level.</param>
    public int FindText(ReadOnlySpan<char> text)
    {
        if (!_isStrict && ByAlias.TryFind(text, out int level))
            return level == Ambiguous ? Unseen : level;
        if (!_isStrict && (text.IsEmpty || (AreTyped && CellText.MeansMissing(text))))
            return Blank;

        level = CellText.Truth(text) is bool truth ? Of(truth) : Unseen;
        if (!_isStrict && NumberText.ValueOf(text) is double number)
            level = IsLongCode(text, number) ? FindAlias(text.TrimStart('0')) : FindNumber(number, CellKind.Double);
        return level == Ambiguous ? Unseen : level;
    }

    public int FindNumber(double number, CellKind kind)
    {
        if (kind == CellKind.Boolean && Of(number == 1) is not Unseen and int answer)
            return answer;
        if (kind != CellKind.Single && _byDouble.TryGetValue(number, out int level))
            return level;

        // A fraction may have been a single on its way here. A whole number is a code, whose neighbours are other codes.
        if ((kind == CellKind.Single || number != Math.Floor(number)) && _bySingle.TryGetValue((float)number, out level))
            return level;
        return number is 0 or 1 ? Of(number == 1) : Unseen;
    }

    private static bool IsLongCode(ReadOnlySpan<char> text, double number) =>
        number >= Cell.LargestExactDouble && CellText.AreDigits(text);

    private static void Add(Dictionary<double, int> levels, double number, int level) =>
        levels[number] = levels.ContainsKey(number) ? Ambiguous : level;

    private int Of(bool truth) => truth ? True : False;

    private int FindAlias(ReadOnlySpan<char> text) => ByAlias.TryFind(text, out int level) ? level : Unseen;

    private void AddValue(string name, int level)
    {
        if (NumberText.ValueOf(name) is not double number || !double.IsFinite(number))
        {
            AreTyped &= name == bool.TrueString || name == bool.FalseString;
            if (DateReader.TryParseTime(name, out TimeSpan time))
                ByAlias.Add(Cell.Of(time).ToString(), level, Ambiguous);
            else if (DateShape.IsIso(name)
                && DateTimeOffset.TryParse(name, CultureInfo.InvariantCulture, DateTimeStyles.None, out var date))
                ByAlias.Add(Cell.Of(date).ToString(), level, Ambiguous);
            return;
        }

        Add(_byDouble, number, level);
        Add(_bySingle, (float)number, level);
        if (IsLongCode(name, number))
        {
            HasLongCodes = true;
            AreTyped &= name[0] != '0';
            ByAlias.Add(name.TrimStart('0'), level, Ambiguous);
        }
        else
            AreTyped &= name == Cell.Of(number).ToString();
    }

    private void AddTruths(List<(int Level, string Name)> truths, int levels)
    {
        bool hasBoth =
            truths.Exists(own => CellText.Truth(own.Name) == true) && truths.Exists(own => CellText.Truth(own.Name) == false);
        bool mayBeShort = levels == 1 || (hasBoth && levels <= MostLevelsOfShortTruths);
        foreach ((int level, string name) in truths)
        {
            // An encoder's two levels may have come from a Boolean, which databases write in several ways. Yes and no did not.
            bool counts = _isStrict ? hasBoth && levels == 2 && !"YyNn".Contains(name[0]) : name.Length > 1 || mayBeShort;
            if (counts && CellText.Truth(name) == true)
                True = True == Unseen ? level : Ambiguous;
            else if (counts)
                False = False == Unseen ? level : Ambiguous;
        }
    }
}
