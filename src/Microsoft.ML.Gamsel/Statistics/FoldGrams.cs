using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Statistics;

/// <summary>
/// The Gram route's statistics: the cross products of every fit's training rows, from one pass. Every path and fold of
/// a squared loss, or of another loss's quadratic model, runs on them without another look at the rows.
/// </summary>
internal sealed class FoldGrams
{
    // For a fold, the rows outside it. For the validation set, its own rows.
    private readonly Dictionary<short, CrossProducts> _byFold;

    /// <summary>Takes those of squared loss.</summary>
    /// <param name="rows">Read once.</param>
    /// <param name="design">The columns U.</param>
    /// <param name="folds">The folds that will be held out, or the validation fold alone.</param>
    /// <param name="center">Taken from the label, so that the sums keep their digits.</param>
    /// <param name="workers">Threads.</param>
    public FoldGrams(RowStore rows, Design design, IReadOnlyList<short> folds, double center, Workers workers)
        : this(GramPass.Run(rows.Blocks, design, PartsOf(folds), 1, SquaredLoss(center), workers)[0], folds, center)
    {
    }

    /// <summary>From the cross products of each fold's own rows or, with no folds, of all. They are overwritten.</summary>
    public FoldGrams(CrossProducts[] parts, IReadOnlyList<short> folds, double center)
    {
        Center = center;
        _byFold = PartsOf(folds).Zip(parts).ToDictionary();
        if (_byFold.Remove(RowBlock.NoFold, out CrossProducts? all))
        {
            All = all;
            return;
        }

        All = new CrossProducts(parts[0].Size - 2);
        CrossProducts[] dealt = [.. folds.Where(fold => fold != RowBlock.ValidationFold).Select(fold => _byFold[fold])];
        foreach (CrossProducts part in dealt)
            All.Add(part);
        foreach (CrossProducts part in dealt)
            part.Complement(All);
    }

    /// <summary>What was taken from the label.</summary>
    public double Center { get; }

    /// <summary>Of all training rows.</summary>
    public CrossProducts All { get; }

    /// <summary>Of the validation set.</summary>
    public CrossProducts Validation => _byFold[RowBlock.ValidationFold];

    /// <summary>Takes those of several labels in one pass, each under its own weights and response.</summary>
    /// <param name="blocks">Read once.</param>
    /// <param name="design">The columns U.</param>
    /// <param name="folds">The folds that will be held out, or the validation fold alone.</param>
    /// <param name="centers">For each label, what <paramref name="values"/> takes from its response.</param>
    /// <param name="values">Gives the weights and responses.</param>
    /// <param name="workers">Threads.</param>
    public static FoldGrams[] Take(
        IEnumerable<RowBlock> blocks,
        Design design,
        IReadOnlyList<short> folds,
        IReadOnlyList<double> centers,
        WorkingValues values,
        Workers workers)
    {
        CrossProducts[][] byLabel = GramPass.Run(blocks, design, PartsOf(folds), centers.Count, values, workers);
        return [.. byLabel.Select((parts, label) => new FoldGrams(parts, folds, centers[label]))];
    }

    /// <summary>Of the training rows outside a fold.</summary>
    public CrossProducts Without(short fold) => fold is RowBlock.NoFold or RowBlock.ValidationFold ? All : _byFold[fold];

    // Training rows that are not dealt into folds make one part.
    private static short[] PartsOf(IReadOnlyList<short> folds) =>
        folds.All(fold => fold == RowBlock.ValidationFold) ? [RowBlock.NoFold, .. folds] : [.. folds];

    private static WorkingValues SquaredLoss(double center) => (block, _, weights, response) =>
    {
        RowHeaders headers = block.Headers;
        headers.Weights.CopyTo(weights);
        for (int i = 0; i < response.Length; i++)
            response[i] = headers.Labels[i] - (headers.Offsets?[i] ?? 0) - center;
    };
}
