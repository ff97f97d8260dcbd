using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Solver.Losses;

/// <summary>
/// What a Hessian costs against passes over the rows. Figures are nanoseconds, as measured with 512-bit vectors. Only
/// their ratios matter, and they are fixed because results must not depend on a clock.
/// </summary>
internal sealed class HessianCosts(RowStore rows, Design design, int mostColumns)
{
    // For one row: the loss and its derivative, a group that is a dense line, any other, and reading a streamed value.
    private const double Loss = 6;
    private const double DenseLine = 0.2;
    private const double Curve = 1.2;
    private const double StreamedValue = 20;

    // For one row of a Hessian: its working weight, then how many columns are expanded and entries added in 1 ns.
    private const double WorkingWeight = 15;
    private const double ExpandedColumns = 2;
    private const double ProductEntries = 200;

    // Without a Hessian, new weights need every group's block again, which takes about this many sweeps.
    private const double SweepsPerReweighing = 10;

    // A sweep on a Hessian reads this many entries in 1 ns, and must take under this share of a sweep on the rows.
    private const double SweptEntries = 16;
    private const double ShareOfRowSweep = 0.15;

    // Building a Hessian may cost about the sweeps of a whole path. A small one always pays.
    private const double SweepsPerPath = 100;
    private const int SmallHessian = 64;

    /// <summary>What new working weights cost, in evaluations of the loss.</summary>
    public double Refresh(WorkingSet set, bool hasHessian)
    {
        double columns = set.Columns.Count;
        double sweep = Sweep(set);
        double evaluation = Loss + sweep + (rows.Cached is null ? StreamedValue * design.Groups.Length : 0);
        double refresh = hasHessian
            ? columns * columns / ProductEntries + columns / ExpandedColumns + WorkingWeight
            : SweepsPerReweighing * sweep;
        return 1 + refresh / evaluation;
    }

    /// <summary>Whether to hold the working columns' Hessian instead of the residuals.</summary>
    /// <exception cref="InvalidOperationException">The rows are streamed, and the Hessian is too large.</exception>
    public bool HessianPays(WorkingSet set)
    {
        double columns = set.Columns.Count;
        if (rows.Cached is not { } blocks)
        {
            return columns <= mostColumns ? true : throw new InvalidOperationException(
                $"The model has grown to {set.Columns.Count} columns, too many to fit while the rows are streamed. "
                + $"Raise MemoryBudgetInMegabytes to {(rows.Bytes >> 20) + 1} or more, so that the rows stay in memory, "
                + "or use fewer features or levels.");
        }

        // However sparse the first columns, a step costs the loss of every row, and the choice is not taken back.
        double sweep = Math.Max(Sweep(set), Loss);
        double dense = set.Runs.Sum(run => design.Groups[run.Group].Indicators is null ? run.Count : 0);
        bool sweepsFaster = columns * columns / SweptEntries <= ShareOfRowSweep * sweep * blocks.Count * blocks[0].Count;
        bool isCheapToBuild = dense * dense / ProductEntries <= SweepsPerPath * sweep;
        return columns <= SmallHessian || (columns <= mostColumns && sweepsFaster && isCheapToBuild);
    }

    // One row's part of a sweep on the rows.
    private double Sweep(WorkingSet set)
    {
        double cost = 0;
        foreach (int group in set.Groups)
        {
            double density = design.Groups[group].Density;
            cost += density * (set.Width(group) > 1 || density < 1 ? Curve : DenseLine);
        }

        return cost;
    }
}
