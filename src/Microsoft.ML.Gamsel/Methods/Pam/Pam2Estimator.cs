using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Losses;

namespace Microsoft.ML.Gamsel.Methods.Pam;

/// <summary>The PAM paper's figure 2: a lasso on the label, and curves on the least-squares residual.</summary>
internal sealed class Pam2Estimator(double? slopeWeight) : PamEstimator(slopeWeight)
{
    public override Estimate Fit(FitContext context)
    {
        FitProblem problem = context.Problem;
        TrainingData data = problem.Data;
        GroupPenalty[] both = Penalties(context, SlopeWeight ?? UsualSlopeWeight);
        GroupPenalty[] lines = Array.ConvertAll(
            both, penalty => penalty is SeparatePenalty ? new GroupPenalty { LineWeight = penalty.LineWeight } : penalty);
        GroupPenalty[] curves = Array.ConvertAll(both, penalty =>
            penalty is SeparatePenalty ? penalty with { LineWeight = double.PositiveInfinity } : GroupPenalty.Excluded);
        CheckRows(problem, lines);

        bool tunesLasso = SlopeWeight is null && context.Settings.Criterion is not null;
        SearchedPath? lasso = tunesLasso ? StageSearch.Run(problem, context.Settings, lines, context.Log) : null;
        return Estimate.Of(StageSearch.Run(problem, context.Settings, CreateSolver, context.Log));

        IPathSolver CreateSolver(int fit, Pilot? pilot)
        {
            Coefficients leastSquares = problem.CreateSolver(fit, lines).Solve(0).Coefficients;
            var residual = new ShiftedLoss(problem.CreateLoss(fit), data.Design, leastSquares);
            var onResidual =
                new PathSolver(data.Design, residual, curves, leastSquares.Bias, data.Convergence, data.Workers.CheckAlive);
            PathSolver onLabel = problem.CreateSolver(fit, lines);
            Func<double, PathPoint> linesAt = lasso is null ? onLabel.Solve : _ => lasso.Fits[fit][lasso.Selected];
            double linesLambdaMax = lasso is null ? onLabel.LambdaMax : 0;
            SmoothLoss ofSum = problem.CreateLoss(fit);
            return new SummedPaths(data.Design, ofSum, linesAt, onResidual, linesLambdaMax, onLabel.NullLoss);
        }
    }

    private static void CheckRows(FitProblem problem, GroupPenalty[] lines)
    {
        DataProfile profile = problem.Data.Profile;
        int columns = 1 + problem.Data.Design.Groups.Zip(lines, (group, own) => own.ColumnsAllowed(group.Dimension)).Sum();
        long heldOut = Enumerable.Range(1, problem.FitCount - 1)
            .Select(fit => profile.Folds[problem.HeldOutFold(fit)].Rows)
            .DefaultIfEmpty()
            .Max();
        long rows = profile.Labels.Rows - heldOut;
        string where = heldOut > 0 ? " in a fold" : "";
        Check.That(
            rows > columns,
            "Variant",
            "is Pam2, which starts from least squares, " +
            $"but there are only {rows} training rows{where} for {columns} coefficients",
            "Use Pam1, more rows or fewer features.");
    }
}
