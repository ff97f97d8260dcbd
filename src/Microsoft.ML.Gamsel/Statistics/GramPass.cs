using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Statistics.Splines;

namespace Microsoft.ML.Gamsel.Statistics;

/// <summary>One pass that takes the cross products of separate parts of the rows, for some labels.</summary>
internal sealed class GramPass : IDisposable
{
    private readonly Design _design;
    private readonly short[] _parts;
    private readonly Workers _workers;
    private readonly SplineLayout _layout;
    private readonly WeightedBatch _batch = new();
    private readonly CrossProductKernel?[] _denseKernels;
    private readonly CrossProducts?[,] _products;
    private readonly SplineSums?[,] _splineSums;
    private SplineKernel? _splineKernel;

    /// <param name="design">The columns U.</param>
    /// <param name="parts">Folds, of which <see cref="RowBlock.NoFold"/> stands for all training rows.</param>
    /// <param name="labels">The number of labels.</param>
    /// <param name="workers">Threads.</param>
    public GramPass(Design design, short[] parts, int labels, Workers workers)
    {
        _design = design;
        _parts = parts;
        _workers = workers;
        _layout = LayoutOf(design);
        _denseKernels = new CrossProductKernel?[workers.Threads];
        _products = new CrossProducts?[labels, parts.Length];
        _splineSums = new SplineSums?[labels, parts.Length];
    }

    /// <summary>Whether the kernel is that of B-splines. Unless it is set, the first batch takes the cheaper.</summary>
    public bool? UsesSplines { get; set; }

    private int Labels => _products.GetLength(0);

    public static SplineLayout LayoutOf(Design design) => new(design, RunsOf(design), responseSlot: design.ColumnCount + 1);

    /// <returns>For each label, the cross products of each part.</returns>
    public static CrossProducts[][] Run(
        IEnumerable<RowBlock> blocks, Design design, short[] parts, int labels, WorkingValues values, Workers workers)
    {
        using var pass = new GramPass(design, parts, labels, workers);
        return pass.Run(blocks, values);
    }

    /// <summary>Call it once.</summary>
    /// <returns>For each label, the cross products of each part.</returns>
    public CrossProducts[][] Run(IEnumerable<RowBlock> blocks, WorkingValues values)
    {
        // A batch gives each part about a stage.
        long batchRows = (long)SplineKernel.StageRowsFor(_layout) * _parts.Length;
        using IEnumerator<RowBlock> source = blocks.GetEnumerator();
        while (!_batch.IsLast)
        {
            _batch.Fill(source, batchRows);
            AddBatch(values);
        }

        return [.. Enumerable.Range(0, Labels).Select(label => _parts.Select((_, part) => ProductsOf(label, part)).ToArray())];
    }

    public void Dispose() => _splineKernel?.Dispose();

    private static ColumnRun[] RunsOf(Design design) =>
        [.. design.Groups.Select((group, g) => new ColumnRun(g, 0, group.Size, design.Offsets[g] + 1))];

    private void AddBatch(WorkingValues values)
    {
        if (UsesSplines is null)
        {
            PassCosts costs = PassCosts.Of(_layout, _batch.RowCount, _parts.Length);
            UsesSplines = costs.BySplines < costs.Dense;
        }

        for (int label = 0; label < Labels; label++)
        {
            List<WeightedRows> batch = _batch.Weigh(values, label, _workers);
            if (UsesSplines == false)
                AddDense(batch, label);
            for (int part = 0; part < _parts.Length; part++)
            {
                if (UsesSplines == true)
                    AddBySplines(batch, label, part);
                if (_batch.IsLast)
                    Finish(label, part);
            }
        }
    }

    private void AddBySplines(List<WeightedRows> batch, int label, int part)
    {
        _splineKernel ??= new SplineKernel(_layout, _workers);
        _splineKernel.Add(batch, _parts[part], _splineSums[label, part] ??= new SplineSums(_layout));
    }

    private void AddDense(List<WeightedRows> batch, int label)
    {
        (WeightedRows Rows, int Part)[] jobs =
            [.. batch.SelectMany(_ => Enumerable.Range(0, _parts.Length), (rows, part) => (rows, part))
                .Where(job => job.rows.MayHave(_parts[job.part]))];
        _workers.Reduce(jobs, DenseKernelOf, Compute, Commit);

        void Compute((WeightedRows Rows, int Part) job, CrossProductKernel kernel)
        {
            short fold = _parts[job.Part];
            short[] folds = job.Rows.Block.Headers.Folds;
            for (int i = 0; i < folds.Length; i++)
                kernel.Weights[i] = fold == RowBlock.NoFold || folds[i] == fold ? job.Rows.Weights[i] : 0;
            job.Rows.Response.AsSpan(0, folds.Length).CopyTo(kernel.Extra);
            kernel.Compute(job.Rows.Block);
        }

        void Commit((WeightedRows Rows, int Part) job, CrossProductKernel kernel)
        {
            CrossProducts products = ProductsOf(label, job.Part);
            kernel.AddTo(job.Rows.Block, products.Values, products.Size);
        }
    }

    private CrossProductKernel DenseKernelOf(int thread)
    {
        if (_denseKernels[thread] is { } made)
            return made;
        var kernel = new CrossProductKernel(_design, single: false, _workers.CheckAlive);
        kernel.Arrange(RunsOf(_design), 0, hasExtra: true);
        return _denseKernels[thread] = kernel;
    }

    private void Finish(int label, int part)
    {
        CrossProducts products = ProductsOf(label, part);
        _splineSums[label, part]?.AddTo(products.Values, products.Size, 0, _workers);
        _splineSums[label, part] = null;
        products.Mirror();
    }

    private CrossProducts ProductsOf(int label, int part) => _products[label, part] ??= new CrossProducts(_design.ColumnCount);
}
