using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Statistics.Splines;

namespace Microsoft.ML.Gamsel.Statistics;

/// <summary>Passes that take the weighted cross products of some columns, to single precision or better.</summary>
internal sealed class HessianPass(Design design, Workers workers)
{
    private readonly WeightedBatch _batch = new();
    private readonly CrossProductKernel?[] _denseKernels = new CrossProductKernel?[workers.Threads];

    /// <summary>Whether the kernel is that of B-splines. Unless it is set, each pass takes the cheaper.</summary>
    public bool? UsesSplines { get; init; }

    /// <summary>Adds them to the upper triangle of a matrix by slots, with the constant in slot 0.</summary>
    /// <param name="blocks">Read once.</param>
    /// <param name="runs">The columns, in the order of their slots.</param>
    /// <param name="firstSlot">Entries between two earlier slots are left alone.</param>
    /// <param name="weights">Its response is not used, so it may serve as scratch.</param>
    /// <param name="matrix">The matrix.</param>
    /// <param name="stride">The length of its rows.</param>
    public void Add(
        IEnumerable<RowBlock> blocks,
        List<ColumnRun> runs,
        int firstSlot,
        WorkingValues weights,
        Memory<double> matrix,
        int stride)
    {
        var layout = new SplineLayout(design, runs, responseSlot: null);
        int batchRows = SplineKernel.StageRowsFor(layout);
        using IEnumerator<RowBlock> source = blocks.Where(block => !block.IsValidation).GetEnumerator();
        _batch.Fill(source, batchRows);
        double wanted = runs.Sum(run => run.Slot >= firstSlot ? run.Count : 0) / (1.0 + runs.Sum(run => run.Count));
        PassCosts costs = PassCosts.OfHessian(layout, _batch.RowCount, wanted);
        if (!(UsesSplines ?? costs.BySplines < costs.Dense))
        {
            ForEachBatch(batch => workers.Reduce(batch, KernelOf, Compute, Commit));
            return;
        }

        var sums = new SplineSums(layout);
        using var splineKernel = new SplineKernel(layout, workers);
        ForEachBatch(batch => splineKernel.Add(batch, RowBlock.NoFold, sums));
        sums.AddTo(matrix, stride, firstSlot, workers);

        void ForEachBatch(Action<List<WeightedRows>> add)
        {
            add(_batch.Weigh(weights, 0, workers));
            while (!_batch.IsLast)
            {
                _batch.Fill(source, batchRows);
                add(_batch.Weigh(weights, 0, workers));
            }
        }

        void Compute(WeightedRows rows, CrossProductKernel kernel)
        {
            kernel.Arrange(runs, firstSlot, hasExtra: false);
            rows.Weights.AsSpan(0, rows.Block.Count).CopyTo(kernel.Weights);
            kernel.Compute(rows.Block);
        }

        void Commit(WeightedRows rows, CrossProductKernel kernel) => kernel.AddTo(rows.Block, matrix.Span, stride);
    }

    private CrossProductKernel KernelOf(int thread) =>
        _denseKernels[thread] ??= new CrossProductKernel(design, single: true, workers.CheckAlive);
}
