using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Methods.Spam.Smoothers;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Plans;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods.Spam;

/// <summary>SpAM with any smoother for each feature, by sparse backfitting.</summary>
/// <param name="series">Serves the features that keep the series, and all if no smoother is left with a grid.</param>
/// <param name="shared">The smoother of features that have none of their own.</param>
internal sealed class BackfittingEstimator(SeriesEstimator series, SmootherSettings shared) : Estimator
{
    public override Route? Route => Selection.Route.Residual;

    public override BasisRequest[] Requests(FeaturePlan plan, DataProfile profile) =>
        [.. series.Requests(plan, profile).Select((request, j) => OnGrid(request, shared.For(plan[j])))];

    public override Estimate Fit(FitContext context)
    {
        FitProblem problem = context.Problem;
        TrainingData data = problem.Data;
        Check.That(
            !data.Design.Terms.Any(term => term.Groups[0] is ExpandedColumns),
            nameof(FeatureOptions.Smoother),
            "is not the series, but the features have been expanded into bases",
            "Pass the features without the basis transformer, or use the series.");
        if (!data.Design.Groups.Any(group => group is GridColumns))
            return series.Fit(context);

        IReadOnlyList<RowBlock> blocks = data.Rows.Cached ?? throw OverBudget("rows", data.Rows.Bytes);
        Func<Tridiagonal, Smoother>?[] smoothers = PrepareSmoothers(context);
        GroupPenalty[] penalties = SeriesEstimator.GroupLasso(context, countsEveryColumn: true);
        return Estimate.Of(StageSearch.Run(problem, context.Settings, CreateSolver, context.Log));

        IPathSolver CreateSolver(int fit, Pilot? pilot) => new Backfitter(
            data,
            new WorkingRows(blocks, data.Design, problem.TrainingSetOf(fit)),
            AdaptiveWeights.Apply(penalties, pilot, problem),
            smoothers,
            problem.NullModelOf(fit));
    }

    private static BasisRequest OnGrid(BasisRequest request, SmootherSettings smoother)
    {
        if (request.Size <= 1 || smoother.Kind == SmootherKind.Series)
            return request;
        if (smoother.DegreesOfFreedom == 1)
            return request with { Size = 1 };
        return request with
        {
            OnGrid = true,
            CompressTails = request.CompressTails && smoother.Bandwidth is null,
            Clamps = request.Clamps || smoother.IsLocalMean,
        };
    }

    private static InvalidOperationException OverBudget(string what, long bytes) => new(
        $"Backfitting with this Smoother keeps its {what} in memory, and they exceed the budget. "
        + $"Raise MemoryBudgetInMegabytes to {(bytes >> 20) + 1} or more, or use the series.");

    private Func<Tridiagonal, Smoother>?[] PrepareSmoothers(FitContext context)
    {
        TrainingData data = context.Problem.Data;
        ColumnGroup[] groups = data.Design.Groups;
        long windowBytes = groups
            .Where((group, g) => group is GridColumns && SmootherOf(g).Kind != SmootherKind.SmoothingSpline)
            .Sum(group => (long)sizeof(double) * group.Size * group.Size);
        if (windowBytes > data.MemoryBudget)
            throw OverBudget("windows", windowBytes);

        var smoothers = new Func<Tridiagonal, Smoother>?[groups.Length];
        data.Workers.For(groups.Length, g =>
        {
            if (groups[g] is not GridColumns columns)
                return;
            double rows = Math.Max(data.Profile.Labels.Rows * (1 - columns.MissingShare), 1);
            smoothers[g] = SmootherOf(g).Prepare(columns.Grid, rows);
        });
        return smoothers;

        SmootherSettings SmootherOf(int group) => shared.For(context.Plan.Of(data.Design.TermOf(group)));
    }
}
