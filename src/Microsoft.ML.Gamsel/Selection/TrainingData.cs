using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Terms;

namespace Microsoft.ML.Gamsel.Selection;

/// <summary>Encoded rows with their design, and the resources that fits on them may use.</summary>
/// <param name="Rows">The rows.</param>
/// <param name="Profile">What the first pass found.</param>
/// <param name="Design">The columns.</param>
/// <param name="Convergence">When a step is done.</param>
/// <param name="MemoryBudget">In bytes: once for the rows and once for the matrices.</param>
/// <param name="Workers">Threads.</param>
internal sealed record TrainingData(
    RowStore Rows, DataProfile Profile, Design Design, Convergence Convergence, long MemoryBudget, Workers Workers);
