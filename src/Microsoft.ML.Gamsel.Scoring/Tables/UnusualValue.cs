namespace Microsoft.ML.Gamsel;

/// <summary>How a value is unlike those of training.</summary>
public enum UnusualKind
{
    /// <summary>A level that training did not see. It has the average effect.</summary>
    UnseenLevel,

    /// <summary>A missing value, in a column that had none. It has the average effect.</summary>
    NewlyMissing,

    /// <summary>A number or date beyond the training range, by over a quarter of that range.</summary>
    FarOutsideRange,
}

/// <summary>A row's value whose effect the model did not learn from data.</summary>
public sealed class UnusualValue
{
    internal UnusualValue(string column, UnusualKind kind, string text)
    {
        Column = column;
        Kind = kind;
        Text = text;
    }

    /// <summary>The column, as the model names it.</summary>
    public string Column { get; }

    /// <summary>What is unusual.</summary>
    public UnusualKind Kind { get; }

    /// <summary>The value as the row has it. Empty for null.</summary>
    public string Text { get; }

    /// <inheritdoc/>
    public override string ToString() => $"{Column} = '{Text}': {Kind}";
}
