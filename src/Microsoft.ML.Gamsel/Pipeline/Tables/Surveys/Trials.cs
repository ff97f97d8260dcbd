namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>Every way in which a column's text might be dates, times or numbers.</summary>
internal sealed class Trials
{
    // In order of preference: 20240131 is a date before it is a number.
    private readonly List<Trial> _trials = [];

    /// <param name="brief">The column.</param>
    /// <param name="sample">Some of its different texts.</param>
    public Trials(ColumnBrief brief, List<string> sample)
    {
        // Most categories have no digit, and cost nothing more.
        if (brief.Type is null && !sample.Exists(text => text.AsSpan().IndexOfAnyInRange('0', '9') >= 0))
            return;
        if (brief.Type is null or TableColumnType.Date)
        {
            Spelling[] spellings = brief.DateFormat is null
                ? [Spelling.Unknown, new(IsDayFirst: false), new(IsDayFirst: true)]
                : [new(Format: brief.DateFormat)];
            _trials.AddRange(Array.ConvertAll(spellings, spelling => new DateTrial(brief, spelling)));
        }

        if (brief.Type is TableColumnType.TimeOfDay || brief is { Type: null, PrefersLevels: false })
            _trials.Add(new TimeTrial(brief));
        if (brief.Type is TableColumnType.Number || brief is { Type: null, PrefersLevels: false })
        {
            string? unit = NumberTrial.UnitOf(sample);
            char mark = brief.Loaded?.Mark ?? '.';
            _trials.AddRange([new NumberTrial(brief, mark, unit), new NumberTrial(brief, NumberText.OtherMark(mark), unit)]);
        }
    }

    /// <summary>
    /// The one with the fewest rows that do not fit, whether it convinces or not. Null if none reads anything.
    /// </summary>
    public Trial? Best
    {
        get
        {
            Trial? best = null;
            foreach (Trial trial in _trials)
            {
                if (trial.Values > 0 && (best is null || IsBetter(trial, best)))
                    best = trial;
            }

            return best;
        }
    }

    public void Add(ReadOnlySpan<char> text, long rows)
    {
        foreach (Trial trial in _trials)
            trial.Add(text, rows);
    }

    public TableColumn Finish(Trial best) => best.Finish(_trials.FindAll(other =>
        other != best && other.GetType() == best.GetType() && !other.HasFailed && other.StrayRows == best.StrayRows));

    // One that failed stopped counting, so only how far it came says anything.
    private static bool IsBetter(Trial trial, Trial other) => (trial.HasFailed, other.HasFailed) switch
    {
        (false, false) => trial.StrayRows < other.StrayRows,
        (true, true) => trial.Values > other.Values,
        _ => other.HasFailed,
    };
}
