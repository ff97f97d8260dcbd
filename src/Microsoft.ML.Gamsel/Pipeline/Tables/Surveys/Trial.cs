using Microsoft.ML.Gamsel.Plans;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>
/// Tries one way to read a column's text as numbers, dates or times, and keeps the few texts that do not fit.
/// </summary>
internal abstract class Trial(ColumnBrief brief)
{
    /// <summary>A short scale such as 0, 1, 2, "3 or more" is meant as levels. A long one with a few words is not.</summary>
    public const int FewestValues = 10;

    /// <summary>The share of such a column's different texts that are values.</summary>
    public const double LeastValueShare = 0.8;

    /// <summary>Every stray is saved with the model.</summary>
    public const int MostStrays = 20;

    // A few words such as "unknown" may fill any number of rows. More than that are slips, which are rare, or else codes.
    private const int MostCommonStrays = 5;
    private const double MostSlipShare = 0.005;

    // In fewer rows, even a level that is meant may occur only once.
    private const int FewestRowsForSlip = 50;

    private const int MostStraysOfGivenType = 1000;

    private long _rows;

    public List<string> Strays { get; } = [];

    public long StrayRows { get; private set; }

    /// <summary>How many of the texts that it was given fit.</summary>
    public long Values { get; private set; }

    public bool HasFailed => Strays.Count > (brief.Type is null ? MostStrays : MostStraysOfGivenType);

    /// <summary>Whether the user gave the type, or the texts that fit are so many that the others must be strays.</summary>
    public virtual bool IsConvincing => !HasFailed && Values > 0 && (brief.Type is not null || HasManyValues || HasOnlySlips);

    protected ColumnBrief Brief => brief;

    protected bool HasManyValues =>
        Values >= Math.Max(FewestValues, LeastValueShare * (Values + Strays.Count))
            && (Strays.Count <= MostCommonStrays || AreRare);

    private bool AreRare => _rows >= FewestRowsForSlip && StrayRows <= Math.Max(1, MostSlipShare * _rows);

    private bool HasOnlySlips => Strays.Count > 0 && Values > Strays.Count && AreRare;

    /// <summary>Takes in a text that fills some rows.</summary>
    public void Add(ReadOnlySpan<char> text, long rows)
    {
        if (HasFailed || CellText.MeansMissing(text))
            return;
        text = text.Trim();
        _rows += rows;
        if (TryRead(text))
        {
            Values++;
            return;
        }

        StrayRows += rows;
        string stray = text.ToString();
        if (!Strays.Contains(stray))
            Strays.Add(stray);
    }

    /// <summary>The column, with a warning of any strays.</summary>
    /// <param name="rivals">The other trials of its kind that have as few.</param>
    /// <exception cref="InvalidOperationException">
    /// A rival reads the texts otherwise, and nothing says which is right.
    /// </exception>
    public TableColumn Finish(List<Trial> rivals)
    {
        TableColumn column = ToColumn(rivals);

        // Or else a stray that a split left among the test rows would be refused there.
        Strays.AddRange(brief.Words.FindAll(word => !Strays.Contains(word) && !TryRead(word)));
        if (Strays.Count == 0)
            return column;
        string others = Strays.Count > 1
            ? $", and so are {Names.List(Strays[1..].ConvertAll(stray => CellText.Shorten(stray)))}"
            : "";
        brief.Warn(
            $"The column '{brief.Name}' {Misfit(CellText.Shorten(Strays[0]))}. " +
            $"That is read as missing{others}, in {StrayRows} of its rows. " +
            "Correct it or leave it blank, or make the column a Category in TableOptions.Types.");
        return column with { Spelling = (column.Spelling ?? Spelling.Unknown) with { Strays = [.. Strays] } };
    }

    /// <summary>What to say of the column, when a text does not fit.</summary>
    public abstract string Misfit(string stray);

    protected abstract bool TryRead(ReadOnlySpan<char> text);

    protected abstract TableColumn ToColumn(List<Trial> rivals);
}

/// <summary>Times of day, which are a daily cycle. A few, such as the starts of shifts, are levels.</summary>
internal sealed class TimeTrial(ColumnBrief brief) : Trial(brief)
{
    private readonly DateReader? _dates = brief.Type is null ? null : new DateReader(Spelling.Unknown);

    public override bool IsConvincing => base.IsConvincing && (Brief.Type is not null || HasManyValues);

    public override string Misfit(string stray) => $"looks like times of day, but '{stray}' does not fit";

    protected override bool TryRead(ReadOnlySpan<char> text) =>
        DateReader.TryParseTime(text, out _) || (_dates?.TryParse(text, out _) ?? false);

    protected override TableColumn ToColumn(List<Trial> rivals) => new(Brief.Name, [SourceKind.HourOfDay]);
}
