namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>
/// How training wrote a column of numbers, dates or times. It is saved as it stands, so its members keep their names.
/// </summary>
/// <param name="IsDayFirst">The order in a date such as 01/02/2024, if it is known.</param>
/// <param name="Format">The user's format of dates, if there is one.</param>
/// <param name="LastShortYear">A year of two digits is among the hundred that end with this one.</param>
/// <param name="IsFormatted">Whether some dates were text that does not start as 2024-01-31 13:45 does.</param>
/// <param name="OffsetMinutes">How far the dates' clock was ahead of UTC, if they said so.</param>
/// <param name="HasSeveralOffsets">Whether that varied, so that no moment in UTC can be put on their clock.</param>
/// <param name="DecimalMark">A point or a comma, if it is known.</param>
/// <param name="Symbols">
/// What else numbers had besides digits: units, currencies, thousands marks, brackets and the like.
/// </param>
/// <param name="IsFlag">Whether all numbers were 0 or 1, so that yes and no may stand for them.</param>
/// <param name="Strays">The few texts that did not fit. They are missing values.</param>
internal sealed record Spelling(
    bool? IsDayFirst = null,
    string? Format = null,
    int? LastShortYear = null,
    bool IsFormatted = false,
    int? OffsetMinutes = null,
    bool HasSeveralOffsets = false,
    char? DecimalMark = null,
    string[]? Symbols = null,
    bool IsFlag = false,
    string[]? Strays = null)
{
    /// <summary>That of .NET.</summary>
    public const int UsualLastShortYear = 2049;

    // No zone is further from UTC.
    private const int MostOffsetMinutes = 14 * 60;

    public static Spelling Unknown { get; } = new();

    public bool IsWhole() =>
        LastShortYear is null or (>= 100 and <= 9999)
        && OffsetMinutes is null or (>= -MostOffsetMinutes and <= MostOffsetMinutes)
        && DecimalMark is null or '.' or ','
        && Format is not { Length: < 2 }
        && !Array.Exists(Symbols ?? [], string.IsNullOrEmpty)
        && !Array.Exists(Strays ?? [], string.IsNullOrEmpty);
}
