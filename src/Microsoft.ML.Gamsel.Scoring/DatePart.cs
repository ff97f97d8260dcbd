namespace Microsoft.ML.Gamsel;

/// <summary>What a feature holds of a date, read by the clock on the wall.</summary>
public enum DatePart
{
    /// <summary>Days, with their fraction, since <see cref="ShapeFunction.Origin"/>.</summary>
    Time,

    /// <summary>Whole days since the first of January.</summary>
    DayOfYear,

    /// <summary>0 for Monday to 6 for Sunday.</summary>
    DayOfWeek,

    /// <summary>Hours, with their fraction, since midnight.</summary>
    HourOfDay,
}
