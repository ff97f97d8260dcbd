using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Terms;

namespace Microsoft.ML.Gamsel.Statistics;

/// <summary>One pass that takes the cross products of separate parts of the rows.</summary>
internal static class GramPass
{
    /// <returns>For each label, those of each part.</returns>
    public static CrossProducts[][] Run(
        IEnumerable<RowBlock> blocks, Design design, short[] parts, int labels, WorkingValues values, Workers workers)
    {
        CrossProducts[][] sums = new CrossProducts[labels][];
        for (int label = 0; label < labels; label++)
            sums[label] = Array.ConvertAll(parts, _ => new CrossProducts(design.ColumnCount));
        ColumnRun[] runs =
            [.. design.Groups.Select((group, g) => new ColumnRun(g, 0, group.Size, design.Offsets[g] + 1))];
        var kernels = new CrossProductKernel?[workers.Threads];
        workers.Reduce(Jobs(), KernelOf, Compute, Commit);
        foreach (CrossProducts products in sums.SelectMany(own => own))
            products.Mirror();
        return sums;

        IEnumerable<Job> Jobs()
        {
            foreach (RowBlock block in blocks)
            {
                for (int label = 0; label < labels; label++)
                {
                    var weights = new double[block.Count];
                    var response = new double[block.Count];
                    values(block, label, weights, response);
                    for (int part = 0; part < parts.Length; part++)
                    {
                        if (block.IsValidation == (parts[part] == RowBlock.ValidationFold))
                            yield return new Job(block, parts[part], weights, response, sums[label][part]);
                    }
                }
            }
        }

        CrossProductKernel KernelOf(int thread)
        {
            if (kernels[thread] is { } made)
                return made;
            var kernel = new CrossProductKernel(design, single: false, workers.CheckAlive);
            kernel.Arrange(runs, 0, hasExtra: true);
            return kernels[thread] = kernel;
        }
    }

    private static void Compute(Job job, CrossProductKernel kernel)
    {
        short[] folds = job.Block.Headers.Folds;
        for (int i = 0; i < folds.Length; i++)
            kernel.Weights[i] = job.Fold == RowBlock.NoFold || folds[i] == job.Fold ? job.Weights[i] : 0;
        job.Response.CopyTo(kernel.Extra, 0);
        kernel.Compute(job.Block);
    }

    private static void Commit(Job job, CrossProductKernel kernel) => kernel.AddTo(job.Block, job.Sums.Values, job.Sums.Size);

    private readonly record struct Job(RowBlock Block, short Fold, double[] Weights, double[] Response, CrossProducts Sums);
}
