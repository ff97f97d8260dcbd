using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Losses;
using Microsoft.ML.Gamsel.Terms;

namespace Microsoft.ML.Gamsel.Statistics;

/// <summary>
/// The Gram route's statistics: for each fold, the weighted cross products of [1, U, y]. They are plain sums over blocks, so
/// they merge by addition, and every path, fold and stage of a squared loss runs on them without another look at the rows.
/// </summary>
internal sealed class FoldGrams
{
    private readonly double[] _all;
    private readonly Dictionary<short, double[]> _byFold;
    private readonly double _center;
    private readonly int _size;

    /// <param name="rows">Read once.</param>
    /// <param name="design">The columns U.</param>
    /// <param name="folds">The folds that will be held out, or the validation fold alone.</param>
    /// <param name="center">Taken from the label, so that the sums keep their digits.</param>
    /// <param name="workers">Threads.</param>
    public FoldGrams(RowStore rows, Design design, IReadOnlyList<short> folds, double center, Workers workers)
    {
        (_size, _center) = (design.ColumnCount + 2, center);
        _all = new double[_size * _size];
        _byFold = folds.ToDictionary(fold => fold, _ => new double[_size * _size]);
        ColumnRun[] runs = [.. design.Groups.Select((group, g) => new ColumnRun(g, 0, group.Size, design.Offsets[g] + 1))];
        short[] parts = folds.Any(fold => fold != RowBlock.ValidationFold) ? [.. folds] : [RowBlock.NoFold];
        IEnumerable<(RowBlock Block, short Fold)> jobs = rows.Blocks.SelectMany(block => block.IsValidation ? [(block, RowBlock.ValidationFold)] : parts.Select(fold => (block, fold)));
        var products = new CrossProducts?[workers.Threads];
        workers.Reduce(rows.Cached is null ? jobs : [.. jobs], thread => products[thread] ??= NewProducts(), (job, state) =>
        {
            (double[] labels, double[] weights, double[]? offsets, short[] foldOfRow, _) = job.Block.Headers;
            for (int i = 0; i < labels.Length; i++)
            {
                state.Weights[i] = job.Fold == RowBlock.NoFold || foldOfRow[i] == job.Fold ? weights[i] : 0;
                state.Extra[i] = labels[i] - (offsets?[i] ?? 0) - center;
            }

            state.Compute(job.Block);
        }, (job, state) => state.AddTo(job.Block, _byFold.GetValueOrDefault(job.Fold, _all), _size));

        double[][] heldOut = [.. parts.Where(fold => fold != RowBlock.NoFold).Select(fold => _byFold[fold])];
        foreach (double[] matrix in heldOut)
            TensorPrimitives.Add<double>(_all, matrix, _all);
        foreach (double[] matrix in heldOut)
            TensorPrimitives.Subtract<double>(_all, matrix, matrix);
        foreach (double[] matrix in _byFold.Values.Append(_all))
            Symmetric.MirrorUpper(matrix, _size, 0, 0, _size);

        CrossProducts NewProducts()
        {
            var created = new CrossProducts(design, single: false, workers.CheckAlive);
            created.Arrange(runs, 0, hasExtra: true);
            return created;
        }
    }

    /// <summary>The loss of the training rows outside a fold.</summary>
    public SmoothLoss Loss(short fold) => fold switch
    {
        RowBlock.NoFold => new GramLoss(_all, null, false, _size, _center),
        RowBlock.ValidationFold => new GramLoss(_all, _byFold[fold], false, _size, _center),
        _ => new GramLoss(_byFold[fold], _all, true, _size, _center),
    };
}
