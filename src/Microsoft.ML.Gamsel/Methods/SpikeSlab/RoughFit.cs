using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods.SpikeSlab;

/// <summary>A quick penalized fit that the sampler starts from, and whose residuals show where a basis is too coarse.</summary>
internal static class RoughFit
{
    private const int PathLength = 20;
    private const double Depth = 0.001;

    // A fold reaches the chosen lambda in every so many steps of the path, which keeps its working set small.
    private const int FoldStride = 3;

    // On a tall table, steps are this much longer, and are solved to this share of a gradient's standard error.
    private const int TallCoarseness = 2;
    private const double TallTolerance = 0.3;

    // A Newton step that changes the loss by under this share leaves about its square to the next.
    private const double Near = 0.05;

    // Newton's method takes about four. One that needs more than this is following the classes to separation.
    private const int MostRenewals = 12;

    /// <summary>
    /// The path on all training rows, up to the step that a generous criterion chooses. A chain drops what is not needed
    /// more readily than it finds what is.
    /// </summary>
    public static PathPoint[] Path(FitProblem problem, GroupPenalty[] penalties)
    {
        double? price = DispersionPerDeviance(problem);
        for (int renewals = 0; problem.Expansion is { } expansion; renewals++)
        {
            PathPoint[] path = Search(problem.Approximation, penalties, price);
            if (expansion.IsNear(path[^1], Near))
                return path;
            if (renewals == MostRenewals || !expansion.MoveTo(problem, path[^1], isFinal: false))
                expansion.Abandon();
        }

        return Search(problem, penalties, price);
    }

    /// <summary>One training set's own fit at the end of that path.</summary>
    public static Solution Of(FitProblem problem, int fit, GroupPenalty[] penalties, PathPoint[] path)
    {
        if (fit == 0)
            return path[^1];
        PathSolver solver = problem.CreateSolver(fit, penalties);
        for (int step = (path.Length - 1) % FoldStride; step < path.Length - 1; step += FoldStride)
            solver.Solve(path[step].Lambda);
        return solver.Solve(path[^1].Lambda);
    }

    // GCV takes the mean deviance for the dispersion, and so would overfit rare counts and give up beside wild labels. A
    // start that overfits understates the noise, and the sampler then keeps what it has.
    private static double? DispersionPerDeviance(FitProblem problem)
    {
        if (problem.Family.IsQuadratic || problem.Family.Link == LinkFunction.Logit)
            return null;
        NullModel empty = problem.NullModelOf(0);
        double ratio = Math.Pow(empty.Value.ResidualSize, 2) / problem.MeanWorkingWeight / (2 * empty.Loss);
        return double.IsNormal(ratio) ? ratio : null;
    }

    private static PathPoint[] Search(FitProblem problem, GroupPenalty[] penalties, double? dispersionPerDeviance)
    {
        // GCV does not depend on the label's unit, but would follow classes all the way to separation.
        SelectionCriterion criterion = problem.Family.Link == LinkFunction.Logit ? SelectionCriterion.Aic : SelectionCriterion.Gcv;
        int coarseness = problem.Data.IsTall ? TallCoarseness : 1;
        var settings = new SelectionSettings
        {
            PathLength = PathLength,
            Coarseness = coarseness,
            Criterion = criterion,
            DispersionPerDeviance = dispersionPerDeviance,
        };
        double tolerance = problem.Data.IsTall ? TallTolerance / Math.Sqrt(problem.Data.Profile.Labels.Rows) : 0;
        SearchedPath path = PathSearch.Run(
            problem, settings, fit => problem.CreateSolver(fit, penalties, tolerance), Depth, "", FitLog.Silent);
        return [.. path.Points.Take(path.Selected + 1)];
    }
}
