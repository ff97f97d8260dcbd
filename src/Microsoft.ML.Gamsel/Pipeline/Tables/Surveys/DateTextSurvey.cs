namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>Finds the spelling, if there is one, under which all of a column's text is dates.</summary>
/// <param name="name">The column.</param>
/// <param name="format">The user's format, or null to try both orders of day and month.</param>
internal sealed class DateTextSurvey(string name, string? format)
{
    // Those that have read every value so far, the one that assumes least first.
    private readonly List<(DateSpelling Spelling, DateRange Range)> _candidates = format is null
        ? [(DateSpelling.Unambiguous, new()), (new(IsDayFirst: false), new()), (new(IsDayFirst: true), new())]
        : [(new(Format: format), new())];

    private string? _example;

    /// <summary>The value that ruled out the last spelling.</summary>
    public string? Misfit { get; private set; }

    public void Add(ReadOnlySpan<char> text)
    {
        for (int k = _candidates.Count - 1; k >= 0; k--)
        {
            if (_candidates[k].Spelling.TryParse(text, out DateTime? date))
            {
                _candidates[k].Range.Add(date);
                continue;
            }

            _candidates.RemoveAt(k);
            _example = CellText.Shorten(text);
            Misfit = _candidates.Count == 0 ? _example : null;
        }
    }

    /// <returns>Null unless the column holds dates.</returns>
    /// <exception cref="InvalidOperationException">They can be read in two ways.</exception>
    public TableColumn? Finish()
    {
        if (_candidates is not [var (spelling, range), ..] || range.IsEmpty)
            return null;
        if (_candidates.Count > 1 && spelling != DateSpelling.Unambiguous)
        {
            throw new InvalidOperationException(
                $"The column '{name}' has dates such as '{_example}', " +
                "and none shows whether the day or the month comes first. " +
                "Set TableOptions.DateFormat, as to d/M/yyyy or M/d/yyyy, or write them as 2024-01-31.");
        }

        return range.ToColumn(name) with { Spelling = spelling };
    }
}
