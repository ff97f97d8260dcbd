using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods.Boosting;

/// <summary>
/// Componentwise gradient boosting (Bühlmann and Hothorn), with each feature's line and curves as separate learners (Kneib,
/// Hothorn and Tutz). The path holds iterations that are evenly spaced on a logarithmic scale.
/// </summary>
internal sealed class BoostingEstimator(double learningRate) : Estimator
{
    public override Estimate Fit(FitContext context)
    {
        FitProblem problem = context.Problem;
        GroupPenalty[] penalties = UnitPenalties(context);
        FitProblem squared = UnderSquaredLoss(problem);
        int iterations = problem.Data.Convergence.MostSweeps;
        double last = Booster.LambdaAfter(iterations);
        int steps = (int)Math.Min(context.Settings.PathLength, iterations + 1L);
        SearchedPath path = PathSearch.Run(
            problem,
            context.Settings with { Lambda = last, PathLength = steps },
            fit => new Booster(problem, squared, fit, penalties, Start(problem, fit, penalties), learningRate),
            depth: last,
            "boosting",
            context.Log);
        if (path.EndsTooSoon)
        {
            context.Log.Warning(
                "The best iteration is the last, and the validation curve was still falling. "
                + "Raise MaximumNumberOfIterations or LearningRate.");
        }

        return Estimate.Of(path with { EndsTooSoon = false });
    }

    private static FitProblem UnderSquaredLoss(FitProblem problem)
    {
        if (problem.Family.IsQuadratic)
            return problem;
        short[] folds = [.. Enumerable.Range(1, problem.FitCount - 1).Select(problem.HeldOutFold)];
        var squared = new FitProblem(problem.Data, new Gaussian(), folds);
        squared.Prepare();
        return squared;
    }

    // What is not up for selection is fitted in full before the first iteration.
    private static Solution Start(FitProblem problem, int fit, GroupPenalty[] penalties)
    {
        GroupPenalty[] kept = Array.ConvertAll(penalties, penalty => penalty with
        {
            LineWeight = penalty.LineWeight == 0 ? 0 : double.PositiveInfinity,
            GroupWeight = penalty.GroupWeight == 0 ? 0 : double.PositiveInfinity,
        });
        if (!kept.All(penalty => penalty.IsExcluded))
            return problem.CreateSolver(fit, kept).Solve(lambda: 1);
        NullModel empty = problem.NullModelOf(fit);
        return new Solution(Coefficients.OfBias(empty.Bias), [], empty.Loss, Gap: 0, Converged: true);
    }
}
