using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Statistics;

namespace Microsoft.ML.Gamsel.Selection;

/// <summary>Encoded rows with their design, and the resources that fits on them may use.</summary>
/// <param name="Rows">The rows.</param>
/// <param name="Profile">What the first pass found.</param>
/// <param name="Design">The columns.</param>
/// <param name="Convergence">When a step is done.</param>
/// <param name="MemoryBudget">In bytes: once for the rows and once for the matrices.</param>
/// <param name="Workers">Threads.</param>
internal sealed record TrainingData(
    RowStore Rows, DataProfile Profile, Design Design, Convergence Convergence, long MemoryBudget, Workers Workers)
{
    // Matrices this small are allowed under any budget.
    private const long AlwaysAffordable = 256L << 20;

    // With this many rows, and as many to a column, no fold moves the fit far and no one row matters.
    private const int TallRows = 3000;
    private const int TallRowsPerColumn = 5;

    /// <summary>Whether the rows are so many that the folds may share a start, and paths may take long steps.</summary>
    public bool IsTall => Profile.Labels.Rows >= Math.Max(TallRows, TallRowsPerColumn * Design.ColumnCount);

    public long MatrixBudget => Math.Max(MemoryBudget, AlwaysAffordable);

    /// <summary>The threads of a pass that takes cross products. Each holds about two matrices.</summary>
    public Workers GramWorkers => Workers.AtMost(MemoryBudget / (2 * CrossProducts.BytesFor(Design.ColumnCount)));
}
