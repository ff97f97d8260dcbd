namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>
/// Reads one column's cells as its plan says, whatever their type. It sees one cell at a time, so no row can change another's
/// score. It is safe to share between threads.
/// </summary>
internal sealed class ColumnReader
{
    /// <summary>The value of a coded category's unseen level.</summary>
    private const float NoCode = -1;

    private readonly DateReader? _dates;
    private readonly TextIndex? _strays;

    public ColumnReader(TableColumn column, LevelIndex? levels = null)
    {
        Column = column;
        Spelling = column.Spelling ?? Spelling.Unknown;
        Levels = levels ?? (column.Levels is null ? null : new LevelIndex(column.Levels));
        _dates = column.IsDateOrTime ? new DateReader(Spelling) : null;
        _strays = Spelling.Strays is null ? null : new TextIndex();
        foreach (string stray in Spelling.Strays ?? [])
            _strays!.Add(stray, 0, 0);
    }

    public TableColumn Column { get; }

    public Spelling Spelling { get; }

    /// <summary>Null unless the column is a category.</summary>
    public LevelIndex? Levels { get; }

    /// <summary>Whether yes and no stand for 1 and 0.</summary>
    public bool IsFlag => Column.Kinds[0] == SourceKind.Boolean || Spelling.IsFlag;

    /// <summary>The feature's value for a level that training did not see. With no slot of its own, it is as a blank.</summary>
    public float UnseenValue => Column switch
    {
        { IsCoded: true } => NoCode,
        { HasBlanks: true } => Column.Levels!.Length,
        _ => float.NaN,
    };

    /// <summary>
    /// The reader of a label, weight or offset: <see cref="Number"/>, or <see cref="Class"/> if it has classes.
    /// </summary>
    public static ColumnReader Of(TableTarget target) => target.Classes is { } classes
        ? new(new TableColumn(target.Name, [SourceKind.Category], classes), new LevelIndex(classes, ignoresCase: true))
        : new(new TableColumn(target.Name, [SourceKind.Number], Spelling: target.Spelling));

    /// <summary>
    /// The value of one of the column's features: a number, a level's place, or a part of a date. NaN is missing.
    /// </summary>
    /// <exception cref="InvalidOperationException">The cell cannot be read, or can be in two ways.</exception>
    public float Value(in Cell cell, SourceKind kind)
    {
        if (Levels is not null)
            return ValueOfLevel(Level(cell));
        return _dates is null ? (float)Number(cell) : ValueOfDate(Date(cell), kind);
    }

    public float ValueOfLevel(int level) => level switch
    {
        LevelIndex.Blank => float.NaN,
        LevelIndex.Unseen => UnseenValue,
        _ => level,
    };

    public float ValueOfDate(DateTime? date, SourceKind kind) =>
        date is null ? float.NaN : DateParts.Of(date.Value, kind, Column.OriginDay);

    public double Number(in Cell cell) => cell.IsNumber ? cell.Number : ParseNumber(cell);

    /// <summary>A level's place, <see cref="LevelIndex.Blank"/> or <see cref="LevelIndex.Unseen"/>.</summary>
    public int Level(in Cell cell)
    {
        int level = Levels!.Find(cell);
        return level != LevelIndex.Ambiguous ? level : throw Ambiguity(cell);
    }

    /// <summary>As <see cref="Level"/>, for a label, in which a word such as NA is a blank unless it is a class.</summary>
    public int Class(in Cell cell)
    {
        int level = Level(cell);
        return level == LevelIndex.Unseen && cell.Kind == CellKind.Text && CellText.MeansMissing(cell.Text)
            ? LevelIndex.Blank
            : level;
    }

    /// <summary>By the clock on the wall; null if it is missing. The day of a lone time means nothing.</summary>
    public DateTime? Date(in Cell cell)
    {
        bool isTime = Column.Kinds[0] == SourceKind.HourOfDay;
        if (cell.Kind == CellKind.Date || (isTime && cell.Kind == CellKind.TimeOfDay))
            return cell.Clock;
        if (cell.Kind == CellKind.Instant)
        {
            return Spelling.HasSeveralOffsets
                ? throw Refusal(
                    $"{cell.ToString()}Z", "is in UTC, while training had local times", "Give it with its local offset.")
                : cell.Clock.AddMinutes(Spelling.OffsetMinutes ?? 0);
        }

        ReadOnlySpan<char> text = TextOf(cell);
        if (IsMissing(text))
            return null;
        if (isTime && DateReader.TryParseTime(text, out TimeSpan time))
            return DateTime.MinValue + time;
        if (_dates!.TryParse(text, out DateTimeOffset moment))
            return DateParts.OrMissing(moment.DateTime);
        throw isTime
            ? Refusal(text, "is not a time of day", "Write it as 14:35, or leave it blank.")
            : Refusal(text, "is not a date as in training", "Write it as 2024-01-31, or leave it blank.");
    }

    // It names no row, since ML.NET deals the rows to several cursors, each of which counts its own.
    public InvalidOperationException Refusal(ReadOnlySpan<char> text, string cause, string cure) =>
        new($"The column '{Column.Name}' has the value '{CellText.Shorten(text)}', which {cause}. {cure}");

    private static ReadOnlySpan<char> TextOf(in Cell cell) => cell.Kind == CellKind.Text ? cell.Text.Trim() : cell.ToString();

    private InvalidOperationException Ambiguity(in Cell cell) =>
        Refusal(cell.ToString(), "may be any of several levels", "Give it as text, spelled as in training.");

    private bool IsMissing(ReadOnlySpan<char> text) => CellText.MeansMissing(text) || (_strays?.TryFind(text, out _) ?? false);

    private double ParseNumber(in Cell cell)
    {
        ReadOnlySpan<char> text = TextOf(cell);
        if (IsMissing(text))
            return double.NaN;
        char mark = Spelling.DecimalMark ?? '.';
        bool fitsMark = NumberText.TryParse(text, mark, out NumberText number);
        if (!fitsMark && !NumberText.TryParse(text, NumberText.OtherMark(mark), out number))
        {
            bool? truth = IsFlag || bool.TryParse(text, out _) ? CellText.Truth(text) : null;
            return truth is null
                ? throw Refusal(text, "is not a number", "Correct it, or leave it blank.")
                : truth.Value ? 1 : 0;
        }

        if (!number.Unit.IsEmpty && !IsKnownUnit(number.Unit))
            throw Refusal(text, "is not a number in the unit of training", "Convert it, or leave it blank.");

        // Programs write 1.234, so only a comma is in doubt when training showed no mark.
        if (fitsMark && Spelling.DecimalMark is null && !number.IsPlain && HasOtherValue(text, number.Value))
            throw Refusal(
                text,
                "has a mark that may divide thousands or decimals",
                "Write it without one, or set LoadCsv's decimalMarker.");
        return number.Value;
    }

    private static bool HasOtherValue(ReadOnlySpan<char> text, double value) =>
        text.IndexOf(',') >= 0 && NumberText.TryParse(text, ',', out NumberText other) && other.Value != value;

    private bool IsKnownUnit(ReadOnlySpan<char> unit)
    {
        foreach (string symbol in Spelling.Symbols ?? [])
        {
            if (Units.AreSame(unit, symbol))
                return true;
        }

        return false;
    }
}
