using Microsoft.ML.Gamsel.Pipeline.Models;

namespace Microsoft.ML.Gamsel;

/// <summary>
/// One additive model per class, each against the rest. The classes' probabilities are divided by their sum. Immutable.
/// </summary>
[TypeFormatterSource(typeof(NotebookFormatter))]
public sealed partial class MulticlassAdditiveModelParameters
{
    internal MulticlassAdditiveModelParameters(IEnumerable<AdditiveModelParameters> classes, IEnumerable<string> names)
    {
        Classes = [.. classes];
        ClassNames = [.. names];
        Warnings = [.. Classes.SelectMany(model => model.Warnings).Distinct()];
    }

    /// <summary>
    /// Each class's model of its log-odds against the rest, in the order of the label's keys and of the Score column.
    /// </summary>
    public IReadOnlyList<AdditiveModelParameters> Classes { get; }

    /// <summary>Each class's value before it became a key, or else its index.</summary>
    public IReadOnlyList<string> ClassNames { get; }

    /// <summary>
    /// Every warning that training gave. Those about the data come once, and those about one class's model start with its
    /// name.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Each class's table of terms, and then any warnings.</summary>
    /// <returns>Plain text for a fixed-width font.</returns>
    public string Summary() => SummaryTable.Write(ClassNames.Zip(Classes.Select(model => model.Core)), Warnings);

    /// <summary>The same as <see cref="Summary"/>.</summary>
    /// <returns>Plain text for a fixed-width font.</returns>
    public override string ToString() => Summary();
}
