using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Estimators.SpikeSlab;

/// <summary>
/// GAMSEL's default: the sampler decides which parts may enter and how smooth they are, and a GAMSEL path over those
/// decides how much to shrink them. Each fold has its own evidence, since shared evidence would leak.
/// </summary>
internal sealed class GuidedGamselEstimator(double gamma) : EvidenceEstimator(gamma)
{
    // A fold's evidence only has to be about as good as the model's, and its errors average out over the folds.
    private const int Sweeps = 200;
    private const int FoldSweeps = 80;

    // The path shrinks too, so it ends below the posterior's shrinkage, and held-out rows can ask for less as for more.
    private const double RidgeShare = 0.4;
    private const double Depth = 0.003;

    // Only the folds follow the context's seed, so that a model chosen by a criterion depends on none.
    private const int Seed = 1;

    public override Dictionary<int, int> LargerSizes(FitContext context) => IsPlain(context) ? [] : base.LargerSizes(context);

    public override Estimate Fit(FitContext context)
    {
        if (IsPlain(context))
            return base.Fit(context);

        FitProblem problem = context.Problem;
        int folds = context.Settings.Criterion == SelectionCriterion.CrossValidation ? problem.FitCount - 1 : 0;
        Evidence[] evidence = Weigh(context, [Sweeps, .. Enumerable.Repeat(FoldSweeps, folds)], Seed);
        GroupPenalty[] penalties = Penalties(context, Ridge.IfSet);
        SearchedPath path = PathSearch.Run(problem, context.Settings, CreateSolver, Depth, "path", context.Log);
        return Estimate.Of(path) with { Posterior = evidence[0].Posterior };

        IPathSolver CreateSolver(int fit) => problem.CreateSolver(fit, evidence[fit].Restrict(penalties, RidgeShare, problem));
    }

    // With nothing to choose a step, with too few rows to hold any out, and for Huber's delta, the path is the paper's.
    private static bool IsPlain(FitContext context) => context.Settings is { Criterion: null } or { AdaptivePower: not null };
}
