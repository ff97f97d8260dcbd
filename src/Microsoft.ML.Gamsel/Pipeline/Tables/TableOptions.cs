namespace Microsoft.ML.Gamsel;

/// <summary>Which of a table's columns become features, and how they are read.</summary>
public sealed class TableOptions
{
    /// <summary>The feature vector's column.</summary>
    public string OutputColumnName { get; set; } = "Features";

    /// <summary>The columns that are not features.</summary>
    public IList<string> Except { get; set; } = [];

    /// <summary>
    /// Columns that are features with no warning, though they look like identifiers, free text or misread values, or are
    /// the trainer's weight, offset or row group.
    /// </summary>
    public IList<string> Keep { get; set; } = [];

    /// <summary>What some columns are to be read as, in place of what their values suggest. They are never set aside.</summary>
    public IDictionary<string, TableColumnType> Types { get; set; } = new Dictionary<string, TableColumnType>();

    /// <summary>
    /// How dates in text are written, such as <c>d/M/yyyy</c>. Null tells it from the values. Dates that start with the
    /// year or name their month are always read.
    /// </summary>
    public string? DateFormat { get; set; }

    /// <summary>
    /// The value of a binary label that counts as true. Null is 1, true or yes, and otherwise the one that sorts last.
    /// </summary>
    public string? PositiveLabel { get; set; }

    internal TableOptions CheckedCopy()
    {
        Check.ColumnName(OutputColumnName, nameof(OutputColumnName));
        Check.That(DateFormat is not { Length: < 2 }, nameof(DateFormat), "is too short", "Use one such as d/M/yyyy.");
        var copy = (TableOptions)MemberwiseClone();
        copy.Except = CheckedNames(Except, nameof(Except));
        copy.Keep = CheckedNames(Keep, nameof(Keep));
        ArgumentNullException.ThrowIfNull(Types, nameof(Types));
        copy.Types = new Dictionary<string, TableColumnType>(Types);
        foreach (string name in CheckedNames([.. Types.Keys], nameof(Types)))
            Check.Defined<TableColumnType>(Types[name], $"{nameof(Types)}[{name}]");
        return copy;
    }

    private static string[] CheckedNames(IList<string> names, string option)
    {
        ArgumentNullException.ThrowIfNull(names, option);
        foreach (string name in names)
            Check.ColumnName(name, option);
        return [.. names];
    }
}
