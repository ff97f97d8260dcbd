using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Terms;
using Microsoft.ML.Gamsel.Terms.Bases;

namespace Microsoft.ML.Gamsel.Estimators.Pam;

/// <summary>
/// Parsimonious additive models (Avalos, Grandvalet and Ambroise). Their adaptive ridge is the square of a sum of roughness
/// norms, which has the same solutions as the sum itself at a matching strength.
/// </summary>
internal sealed class PamMethod(PamOptions options) : FitMethod
{
    private const double UsualSlopeWeight = 3;

    public override SearchedPath Fit(FitContext context)
    {
        if (options.Variant == PamVariant.Pam2)
            return FitApart(context);
        return options.SlopeWeight is double given ? Search(given) : GridSearch.Run(nameof(options.SlopeWeight), UsualSlopeWeight, Search, context.Log);

        SearchedPath Search(double slopeWeight) => StageSearch.Run(context.Problem, context.Settings, Penalties(context, slopeWeight), context.Log);
    }

    private static GroupPenalty[] Penalties(FitContext context, double slopeWeight) => Penalties(context, slopeWeight, (feature, curve) =>
    {
        RefuseMonotonicity(context, feature, "PAM");
        return new SeparatePenalty { LineWeight = slopeWeight, GroupWeight = Math.Sqrt(CurveScale.Of(curve).Bending), Metric = curve.Roughness };
    });

    private static void CheckRows(FitProblem problem, GroupPenalty[] lines)
    {
        (Design design, Rows.DataProfile profile) = (problem.Data.Design, problem.Data.Profile);
        int columns = 1 + design.Groups.Zip(lines, (group, penalty) =>
            penalty.IsExcluded ? 0 : double.IsInfinity(penalty.GroupWeight) ? 1 : group is LevelColumns ? group.Size - 1 : group.Size).Sum();
        long rows = profile.Labels.Rows - problem.ValidatedFits.Where(fit => fit > 0).Select(fit => profile.Folds[problem.HeldOutFold(fit)].Rows).DefaultIfEmpty().Max();
        Check.That(
            rows > columns, nameof(PamOptions.Variant), $"is Pam2, which starts from least squares, but there are only {rows} training rows{(rows < profile.Labels.Rows ? " in a fold" : "")} for {columns} coefficients",
            "Use Pam1, more rows or fewer features.");
    }

    // The paper's figure 2: a lasso on the label, and curves on the least-squares residual.
    private SearchedPath FitApart(FitContext context)
    {
        (FitProblem problem, SelectionSettings settings, TrainingData data) = (context.Problem, context.Settings, context.Problem.Data);
        GroupPenalty[] both = Penalties(context, options.SlopeWeight ?? UsualSlopeWeight);
        GroupPenalty[] lines = Array.ConvertAll(both, penalty => penalty is SeparatePenalty ? new GroupPenalty { LineWeight = penalty.LineWeight } : penalty);
        GroupPenalty[] curves = Array.ConvertAll(both, penalty => penalty is SeparatePenalty ? penalty with { LineWeight = double.PositiveInfinity } : GroupPenalty.Excluded);
        CheckRows(problem, lines);

        SearchedPath? lasso = options.SlopeWeight is null && settings.Criterion is not null ? StageSearch.Run(problem, settings, lines, context.Log) : null;
        return StageSearch.Run(problem, settings, (fit, _) =>
        {
            Coefficients leastSquares = problem.CreateSolver(fit, lines).Solve(0).Coefficients;
            var onResidual = new PathSolver(
                data.Design, new ShiftedLoss(problem.CreateLoss(fit), data.Design, leastSquares), curves, leastSquares.Bias, data.Convergence, data.Workers.CheckAlive);
            PathSolver onLabel = problem.CreateSolver(fit, lines);
            return lasso is null
                ? new SummedPaths(data.Design, problem.CreateLoss(fit), onLabel.Solve, onResidual, onLabel.LambdaMax, onLabel.NullLoss)
                : new SummedPaths(data.Design, problem.CreateLoss(fit), _ => lasso.Fits[fit][lasso.Selected], onResidual, 0, onLabel.NullLoss);
        }, context.Log);
    }
}
