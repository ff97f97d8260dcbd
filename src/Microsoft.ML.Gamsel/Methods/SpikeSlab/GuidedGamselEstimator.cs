using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Selection.Taylor;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods.SpikeSlab;

/// <summary>
/// GAMSEL's default: the sampler decides which parts may enter and how smooth they are, and a GAMSEL path over those
/// decides how much to shrink them. Each fold has its own evidence, since shared evidence would leak.
/// </summary>
internal sealed class GuidedGamselEstimator(double gamma) : EvidenceEstimator(gamma)
{
    // A fold's evidence only has to be about as good as the model's, and its errors average out over the folds.
    private const int Sweeps = 200;
    private const int FoldSweeps = 80;
    private const int TallFoldSweeps = 40;

    // The path shrinks too, so it ends below the posterior's shrinkage, and held-out rows can ask for less as for more.
    private const double RidgeShare = 0.4;
    private const double Depth = 0.003;

    // On a tall table the best step is near the end, where the curve is flat over a wide range of lambda.
    private const int TallCoarseness = 3;

    // There, a step that only gives a held-out loss is solved to this share of a gradient's standard error.
    private const double TallTolerance = 0.05;

    // Only the folds follow the context's seed, so that a model chosen by a criterion depends on none.
    private const int Seed = 1;

    // With nothing to choose a step, with too few rows to hold any out, and for a loss's pilot, the path is the paper's.
    public override bool Samples(SelectionSettings settings) => settings is { Criterion: not null, AdaptivePower: null };

    public override Estimate Fit(FitContext context)
    {
        if (!Samples(context.Settings))
            return base.Fit(context);

        FitProblem problem = context.Problem;
        SelectionSettings settings = context.Settings;
        int folds = settings.Criterion == SelectionCriterion.CrossValidation ? problem.FitCount - 1 : 0;
        int foldSweeps = problem.Data.IsTall ? TallFoldSweeps : FoldSweeps;
        Evidence[] evidence = Weigh(context, [Sweeps, .. Enumerable.Repeat(foldSweeps, folds)], Seed);
        GroupPenalty[] penalties = Penalties(context, Ridge.IfSet);
        if (problem.Data.IsTall && settings is { PathLength: SelectionSettings.UsualPathLength, MinimumLambdaRatio: null })
            settings = settings with { Coarseness = TallCoarseness };

        FitProblem searched = problem.Approximation;
        ExactSteps? exact = searched == problem ? null : new ExactSteps(problem, Restricted(0));
        double enough = problem.Data.IsTall ? TallTolerance / Math.Sqrt(problem.Data.Profile.Labels.Rows) : 0;
        SearchedPath path = PathSearch.Run(searched, settings, CreateSolver, Depth, "path", context.Log, exact);
        return Estimate.Of(path) with { Posterior = evidence[0].Posterior };

        GroupPenalty[] Restricted(int fit) => evidence[fit].Restrict(penalties, RidgeShare, problem);

        IPathSolver CreateSolver(int fit) => searched.CreateSolver(fit, Restricted(fit), fit == 0 && exact is null ? 0 : enough);
    }
}
