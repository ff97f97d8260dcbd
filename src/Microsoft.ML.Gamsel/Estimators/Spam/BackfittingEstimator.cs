using Microsoft.ML.Gamsel.Estimators.Spam.Smoothers;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Pipeline.Training;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Terms;
using Microsoft.ML.Gamsel.Terms.Bases;

namespace Microsoft.ML.Gamsel.Estimators.Spam;

/// <summary>SpAM with any smoother for each feature, by sparse backfitting. If all are series, the path solver gets there faster.</summary>
internal sealed class SpamMethod(SpamOptions options) : FitMethod
{
    private readonly SeriesMethod _series = new(options);

    public override Route? Route => options.NeedsBackfitting ? Selection.Route.Residual : null;

    public override bool TunesItself => _series.TunesItself;

    public override BasisRequest[] Requests(LoadedData data) => [.. _series.Requests(data).Select((request, j) =>
    {
        FeatureOptions own = data.Plan[j];
        Check.That(
            !data.Plan.Categorical[j] || !own.NamesSmoother, nameof(options.Features), $"gives a smoother to the categorical feature '{own.Name ?? $"{own.Index}"}'",
            "Remove that setting, or pass the feature as a number.");
        SmootherSettings smoother = options.SmootherOf(own);
        if (request.Size <= 1 || (options.Penalty != SpamPenalty.GroupLasso && smoother.Kind == SmootherKind.Series))
            return request;
        if (smoother.Kind != SmootherKind.Series)
        {
            return smoother.DegreesOfFreedom == 1 ? request with { Size = 1 }
                : request with { OnGrid = true, CompressTails = request.CompressTails && smoother.Bandwidth is null, Clamps = request.Clamps || smoother.IsLocalMean };
        }

        // A series has no ridge, so its degrees of freedom are its size.
        int most = (own.BasisSize ?? options.BasisSize) is null ? BasisOptions.LargestBasis : request.Size;
        return smoother.DegreesOfFreedom is double freedom && request is { Knots: null, Kind: not BasisKind.PseudoSpline }
            ? request with { Size = (int)Math.Min(Math.Ceiling(freedom), most) } : request;
    })];

    public override SearchedPath Fit(FitContext context)
    {
        (FitProblem problem, TrainingData data) = (context.Problem, context.Problem.Data);
        ColumnGroup[] groups = data.Design.Groups;
        Check.That(
            !options.NeedsBackfitting || !groups.Any(group => group is ExpandedColumns), nameof(options.Smoother),
            $"is not the series, but '{options.FeatureColumnName}' has been expanded into bases", "Pass the features without the basis transformer, or use the series.");
        if (!groups.Any(group => group is GridColumns))
            return _series.Fit(context);

        IReadOnlyList<RowBlock> blocks = data.Rows.Cached ?? throw OverBudget("rows", data.Rows.Bytes);
        Func<Tridiagonal, Smoother>?[] smoothers = PrepareSmoothers(context);

        // A smoother's function has no separate line, so it takes the line's weight as a whole.
        GroupPenalty[] penalties = [.. Penalties(context, 1, (_, _) => new GroupPenalty { GroupWeight = 1 }).Select((penalty, g) =>
            groups[g] is GridColumns ? new GroupPenalty { GroupWeight = penalty.LineWeight } : penalty with { CountsEveryColumn = true })];
        return StageSearch.Run(problem, context.Settings, (fit, pilot) => new Backfitter(
            data.Design, new WorkingRows(blocks, data.Design, problem.Family, problem.HeldOutFold(fit), data.Profile.TrainingWeight(problem.HeldOutFold(fit))),
            AdaptiveWeights.Apply(penalties, pilot, problem), smoothers, problem.Family.InitialBias(data.Profile.Labels), data.Convergence, data.Workers.CheckAlive), context.Log);
    }

    private static InvalidOperationException OverBudget(string what, long bytes) =>
        new($"Backfitting with this Smoother keeps its {what} in memory, and they exceed the budget. Raise MemoryBudgetInMegabytes to {(bytes >> 20) + 1} or more, or use the series.");

    private Func<Tridiagonal, Smoother>?[] PrepareSmoothers(FitContext context)
    {
        TrainingData data = context.Problem.Data;
        ColumnGroup[] groups = data.Design.Groups;
        long bytes = groups.OfType<GridColumns>().Where(group => SmootherOf(group).Kind != SmootherKind.SmoothingSpline).Sum(group => 8L * group.Size * group.Size);
        if (bytes > data.MemoryBudget)
            throw OverBudget("windows", bytes);

        var smoothers = new Func<Tridiagonal, Smoother>?[groups.Length];
        data.Workers.For(groups.Length, g => smoothers[g] = groups[g] is GridColumns columns
            ? SmootherOf(columns).Prepare(columns.Grid, Math.Max(data.Profile.Labels.Rows * (1 - columns.Basis.MissingShare), 1)) : null);
        return smoothers;

        SmootherSettings SmootherOf(ColumnGroup group) => options.SmootherOf(context.Plan[group.Term]);
    }
}
