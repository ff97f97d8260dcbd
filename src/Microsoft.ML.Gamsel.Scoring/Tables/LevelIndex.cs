namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>
/// Finds the level that a cell means: by its exact name, or else by its value, since sources and loaders respell values. So
/// the integer 1234 finds 01234, and true finds yes.
/// </summary>
internal sealed class LevelIndex
{
    public const int Blank = -1;
    public const int Unseen = -2;

    /// <summary>The cell has a type, and so has lost the spelling that tells several levels apart.</summary>
    public const int Ambiguous = -3;

    private readonly TextIndex _byName;
    private readonly bool _ignoresCase;
    private LevelValues? _values;

    /// <param name="names">Null for a level whose name is not known.</param>
    /// <param name="isStrict">Whether text must be exact, as ML.NET's own encoders have it.</param>
    /// <param name="ignoresCase">Whether the letter case does not count, as in a label.</param>
    public LevelIndex(string?[] names, bool isStrict = false, bool ignoresCase = false)
    {
        Names = names;
        IsStrict = isStrict;
        _ignoresCase = ignoresCase;
        _byName = new TextIndex(ignoresCase);
        for (int level = 0; level < names.Length; level++)
        {
            if (names[level] is { } name)
                _byName.Add(name, level, Ambiguous);
        }
    }

    public string?[] Names { get; }

    public bool IsStrict { get; }

    /// <summary>Made when it is first needed, which for most tables is never.</summary>
    public LevelValues Values => _values ??= new LevelValues(Names, IsStrict, _ignoresCase);

    /// <summary>The level's place, or one of this class's constants.</summary>
    public int Find(in Cell cell) =>
        cell.Kind == CellKind.Text && _byName.TryFind(cell.Text, out int level) ? level : FindByValue(cell);

    private int FindByValue(in Cell cell)
    {
        if (cell.Kind == CellKind.Text)
            return Values.FindText(cell.Text.Trim());
        if (cell.Kind == CellKind.Missing)
            return _byName.TryFind("", out int empty) ? empty : Blank;
        if (cell.IsNumber && (cell.Kind != CellKind.Integer || Math.Abs(cell.Number) < Cell.LargestExactDouble))
            return Values.FindNumber(cell.Number, cell.Kind);
        string text = cell.ToString();
        return Values.ByAlias.TryFind(text, out int found) || _byName.TryFind(text, out found) ? found : Unseen;
    }
}
