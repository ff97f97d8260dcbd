using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Plans;

/// <summary>What will be fitted, resolved once from the options and the schema. No later step looks at an option.</summary>
internal sealed record FitPlan
{
    public required Method Method { get; init; }

    /// <summary>The label's name in messages.</summary>
    public required string Label { get; init; }

    /// <summary>What all features' shapes share.</summary>
    public required BasisSettings Basis { get; init; }

    /// <summary>The lambdas, and what chooses among them.</summary>
    public required SelectionSettings Selection { get; init; }

    /// <summary>How many folds the rows are dealt into; 0 for none.</summary>
    public required int Folds { get; init; }

    /// <summary>Whether folds and row groups are runs of consecutive rows.</summary>
    public required bool IsOrdered { get; init; }

    public required bool UsesValidationData { get; init; }

    public required Convergence Convergence { get; init; }

    /// <summary>How many pairs to search for.</summary>
    public required int MostPairs { get; init; }

    /// <summary>The pairs that are named or forbidden.</summary>
    public required IReadOnlyList<PairOptions> Pairs { get; init; }

    /// <summary>For each option that is set and has no effect, why.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }
}
