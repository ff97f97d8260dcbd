using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Losses;

namespace Microsoft.ML.Gamsel.Methods.SpikeSlab;

/// <summary>Finds the terms whose columns could stand in for a kept term's effect.</summary>
internal static class TwinSearch
{
    // For two lines this is a correlation of 0.95.
    private const double NearlyAll = 0.9;

    // A group with more columns than this share of the rows explains much of anything.
    private const double ColumnsPerRow = 0.2;

    /// <param name="design">The columns.</param>
    /// <param name="target">What was sampled. Its model is left where it is.</param>
    /// <param name="beta">The pruned model over all columns.</param>
    public static TermTwins[] Find(Design design, Target target, double[] beta)
    {
        QuadraticModel model = target.Model;
        WorkingSet set = target.Start.Set;
        double[] before = new double[beta.Length], products = new double[beta.Length], zeros = new double[beta.Length];
        set.Groups.ForEach(group => model.Gradient(group, set.Of(before, group)));
        var twins = new List<TermTwins>();
        foreach (int kept in set.Groups.Where(group => set.Of(beta, group).ContainsAnyExcept(0)))
        {
            // What a move does to the gradient is its cross product with every column.
            target.CheckAlive();
            model.Mark();
            model.Move(kept, set.Of(beta, kept));
            set.Groups.ForEach(group => model.Gradient(group, set.Of(products, group)));
            model.Keep(0);
            TensorPrimitives.Subtract<double>(before, products, products);

            double squares = TensorPrimitives.Dot<double>(set.Of(beta, kept), set.Of(products, kept));
            foreach (GroupSampler other in target.Samplers)
            {
                bool isOwn = design.TermOf(other.Group) == design.TermOf(kept);
                if (isOwn || other.Whitening.Size > ColumnsPerRow * target.Noise.Rows)
                    continue;
                var explained = new double[other.Whitening.Size];
                other.Whitening.Estimate(set.Of(zeros, other.Group), set.Of(products, other.Group), explained);
                double share = TensorPrimitives.SumOfSquares<double>(explained) / squares;
                if (share >= NearlyAll)
                    twins.Add(new TermTwins(design.TermOf(kept), design.TermOf(other.Group), Math.Min(share, 1)));
            }
        }

        return [.. twins];
    }
}
