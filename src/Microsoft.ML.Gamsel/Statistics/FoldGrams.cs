using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Terms;

namespace Microsoft.ML.Gamsel.Statistics;

/// <summary>
/// The Gram route's statistics: the cross products of every fit's training rows, from one pass. Every path and fold of
/// a squared loss runs on them without another look at the rows.
/// </summary>
internal sealed class FoldGrams
{
    // For a fold, the rows outside it. For the validation set, its own rows.
    private readonly Dictionary<short, CrossProducts> _byFold;

    /// <param name="rows">Read once.</param>
    /// <param name="design">The columns U.</param>
    /// <param name="folds">The folds that will be held out, or the validation fold alone.</param>
    /// <param name="center">Taken from the label, so that the sums keep their digits.</param>
    /// <param name="workers">Threads.</param>
    public FoldGrams(RowStore rows, Design design, IReadOnlyList<short> folds, double center, Workers workers)
    {
        Center = center;
        All = new CrossProducts(design.ColumnCount);
        _byFold = folds.ToDictionary(fold => fold, _ => new CrossProducts(design.ColumnCount));
        short[] dealt = [.. folds.Where(fold => fold != RowBlock.ValidationFold)];
        Accumulate(rows, design, dealt.Length > 0 ? dealt : [RowBlock.NoFold], workers);
        foreach (short fold in dealt)
            All.Add(_byFold[fold]);
        foreach (short fold in dealt)
            _byFold[fold].Complement(All);
        foreach (CrossProducts products in _byFold.Values.Append(All))
            products.Mirror();
    }

    /// <summary>What was taken from the label.</summary>
    public double Center { get; }

    /// <summary>Of all training rows.</summary>
    public CrossProducts All { get; }

    /// <summary>Of the validation set.</summary>
    public CrossProducts Validation => _byFold[RowBlock.ValidationFold];

    /// <summary>Of the training rows outside a fold.</summary>
    public CrossProducts Without(short fold) => fold is RowBlock.NoFold or RowBlock.ValidationFold ? All : _byFold[fold];

    private void Accumulate(RowStore rows, Design design, short[] parts, Workers workers)
    {
        ColumnRun[] runs =
            [.. design.Groups.Select((group, g) => new ColumnRun(g, 0, group.Size, design.Offsets[g] + 1))];
        IEnumerable<Job> jobs = rows.Blocks.SelectMany(
            block => block.IsValidation ? [RowBlock.ValidationFold] : parts,
            (block, fold) => new Job(block, fold));
        var kernels = new CrossProductKernel?[workers.Threads];
        workers.Reduce(rows.Cached is null ? jobs : [.. jobs], KernelOf, Compute, Commit);

        CrossProductKernel KernelOf(int thread)
        {
            if (kernels[thread] is { } made)
                return made;
            var kernel = new CrossProductKernel(design, single: false, workers.CheckAlive);
            kernel.Arrange(runs, 0, hasExtra: true);
            return kernels[thread] = kernel;
        }
    }

    private void Compute(Job job, CrossProductKernel kernel)
    {
        RowHeaders headers = job.Block.Headers;
        for (int i = 0; i < headers.Labels.Length; i++)
        {
            bool belongs = job.Fold == RowBlock.NoFold || headers.Folds[i] == job.Fold;
            kernel.Weights[i] = belongs ? headers.Weights[i] : 0;
            kernel.Extra[i] = headers.Labels[i] - (headers.Offsets?[i] ?? 0) - Center;
        }

        kernel.Compute(job.Block);
    }

    private void Commit(Job job, CrossProductKernel kernel) =>
        kernel.AddTo(job.Block, _byFold.GetValueOrDefault(job.Fold, All).Values, All.Size);

    private readonly record struct Job(RowBlock Block, short Fold);
}
