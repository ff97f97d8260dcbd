namespace Microsoft.ML.Gamsel;

/// <summary>What a table's column is read as.</summary>
public enum TableColumnType
{
    /// <summary>A number, with any currency or unit. Other text is a missing value.</summary>
    Number,

    /// <summary>Levels, each as it is written: 250.1 and 250.10 are two.</summary>
    Category,

    /// <summary>A date, with any time. It gives the time since the first date, and its cycles.</summary>
    Date,

    /// <summary>A time of day, which is a cycle of 24 hours.</summary>
    TimeOfDay,
}
