using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Statistics;

/// <summary>
/// Writes the weights and the response under which a block's rows enter one label's cross products. A pass asks once
/// for each block and label, in no fixed order and on several threads at once.
/// </summary>
/// <param name="block">The rows.</param>
/// <param name="label">Which of the pass's labels.</param>
/// <param name="weights">Gets each row's whole weight, with its example weight. A row of weight 0 is left out.</param>
/// <param name="response">Gets each row's response, less the label's center.</param>
internal delegate void WorkingValues(RowBlock block, int label, Span<double> weights, Span<double> response);
