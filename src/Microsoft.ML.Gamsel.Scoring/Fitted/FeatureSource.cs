namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>How a feature was made from a table's column. It changes no score.</summary>
/// <param name="Column">The column's name.</param>
/// <param name="Kind">What the feature holds of it.</param>
/// <param name="OriginDay">For <see cref="SourceKind.Time"/>, the whole days from 1970-01-01 to the feature's 0.</param>
internal sealed record FeatureSource(string Column, SourceKind Kind, int OriginDay = 0);

/// <summary>What a feature holds of its column. Dates are read by the clock on the wall, with any offset left aside.</summary>
internal enum SourceKind
{
    /// <summary>The number itself.</summary>
    Number,

    /// <summary>1 for true and 0 for false.</summary>
    Boolean,

    /// <summary>Levels that are named by the column's values.</summary>
    Category,

    /// <summary>Days, with their fraction, since the origin.</summary>
    Time,

    /// <summary>Whole days since the first of January. Its period is 366.</summary>
    DayOfYear,

    /// <summary>0 for Monday to 6 for Sunday. Its period is 7.</summary>
    DayOfWeek,

    /// <summary>Hours, with their fraction, since midnight. Its period is 24.</summary>
    HourOfDay,
}
