namespace Microsoft.ML.Gamsel;

/// <summary>
/// One additive model per class, each against the rest. The classes' probabilities are divided by their sum. Immutable.
/// </summary>
public sealed partial class MulticlassAdditiveModelParameters
{
    internal MulticlassAdditiveModelParameters(IEnumerable<AdditiveModelParameters> classes, IEnumerable<string> names)
    {
        Classes = [.. classes];
        ClassNames = [.. names];
    }

    /// <summary>
    /// Each class's model of its log-odds against the rest, in the order of the label's keys and of the Score column.
    /// </summary>
    public IReadOnlyList<AdditiveModelParameters> Classes { get; }

    /// <summary>Each class's value before it became a key, or else its index.</summary>
    public IReadOnlyList<string> ClassNames { get; }
}
