using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Methods.Gamsel;
using Microsoft.ML.Gamsel.Plans;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods.SpikeSlab;

/// <summary>What the methods that rest on the sampler share: bases that may grow, and a rough fit to start from.</summary>
/// <param name="gamma">Of the GAMSEL penalty that gives the rough fit.</param>
internal abstract class EvidenceEstimator(double gamma) : GamselEstimator(gamma)
{
    public override BasisRequest[] Requests(FeaturePlan plan, DataProfile profile) =>
        Array.ConvertAll(plan.Requests(profile), request =>
        {
            // A monotone update costs the cube of the size many times over.
            bool isFree = request is { LeastSize: not null, Size: > 1, IsMonotone: false };
            bool isDefault = request is { Kind: BasisKind.NaturalSpline, KnotPlacement: KnotPlacement.DistinctQuantiles };
            return isFree && isDefault ? request with { MostSize = BasisSettings.LargestSize } : request;
        });

    /// <summary>Whether the sampler runs under these settings.</summary>
    public virtual bool Samples(SelectionSettings settings) => true;

    public override Dictionary<int, int> LargerSizes(FitContext context) =>
        Samples(context.Settings) ? Resolution.Choose(context, () => RoughSolution(context).Coefficients) : [];

    /// <summary>The evidence of each of the first fits. That of fit 0 has the posterior.</summary>
    /// <param name="context">The label's fit.</param>
    /// <param name="sweeps">For each fit, the length of its chains.</param>
    /// <param name="seed">For the draws.</param>
    protected Evidence[] Weigh(FitContext context, int[] sweeps, int seed)
    {
        PathPoint[] path = RoughPath(context);
        GroupPenalty[] penalties = Penalties(context, Ridge.Fading);
        SharedStart? shared = SharedStart.Find(context, penalties, path[^1], seed);
        FitProblem problem = context.Problem.Approximation;
        var evidence = new Evidence[sweeps.Length];
        problem.FitWorkers.For(evidence.Length, fit =>
        {
            Solution start = shared?.Model ?? RoughFit.Of(problem, fit, penalties, path);
            var search = new EvidenceSearch(context with { Problem = problem }, fit, penalties, start, seed, shared?.DesignEffects);
            evidence[fit] = search.Run(sweeps[fit], isReported: fit == 0);
        });
        return evidence;
    }
}
