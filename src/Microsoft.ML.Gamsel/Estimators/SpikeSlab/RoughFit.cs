using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Estimators.SpikeSlab;

/// <summary>A quick penalized fit that the sampler starts from, and whose residuals show where a basis is too coarse.</summary>
internal static class RoughFit
{
    private const int PathLength = 20;
    private const double Depth = 0.001;

    // A fold reaches the chosen lambda in every so many steps of the path, which keeps its working set small.
    private const int FoldStride = 3;

    /// <summary>
    /// The path on all training rows, up to the step that a generous criterion chooses. A chain drops what is not needed
    /// more readily than it finds what is.
    /// </summary>
    public static PathPoint[] Path(FitProblem problem, GroupPenalty[] penalties)
    {
        // GCV does not depend on the label's unit, but would follow classes all the way to separation.
        SelectionCriterion criterion = problem.Family.CanSeparate ? SelectionCriterion.Aic : SelectionCriterion.Gcv;
        var settings = new SelectionSettings { PathLength = PathLength, Criterion = criterion };
        SearchedPath path =
            PathSearch.Run(problem, settings, fit => problem.CreateSolver(fit, penalties), Depth, "", FitLog.Silent);
        return [.. path.Points.Take(path.Selected + 1)];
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
}
