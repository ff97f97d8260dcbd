using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Methods.SpikeSlab;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods.Gamsel;

/// <summary>
/// Equation 2.8 of Chouldechova and Hastie: an overlapping group lasso on each line and its curves, and a ridge on the
/// curves.
/// </summary>
internal class GamselEstimator(double gamma) : Estimator
{
    public const double UsualGamma = 0.4;

    // The paper's ridge is per row, so its bias never goes away. A fading one acts as a prior past this many rows per column.
    private const double RowsOfFullRidge = 100;

    // A step on trial must be cheaper than the bend that could stand in for it. A free one could run to infinity.
    private const double TrialWeight = 0.25;

    /// <summary>The ridge of a feature whose degrees of freedom the user has not set.</summary>
    protected enum Ridge
    {
        Full,
        Fading,

        /// <summary>None: only those that are set have one.</summary>
        IfSet,
    }

    private double LineWeight => Math.Min(gamma, 1 - gamma);

    public override Estimate Fit(FitContext context)
    {
        FitProblem problem = context.Problem;
        GroupPenalty[] first = Penalties(context, Ridge.Full);
        Lazy<GroupPenalty[]> later = new(() => Penalties(context, Ridge.Fading));
        return Estimate.Of(StageSearch.Run(problem, context.Settings, CreateSolver, context.Log));

        IPathSolver CreateSolver(int fit, Pilot? pilot) =>
            problem.CreateSolver(fit, pilot is null ? first : AdaptiveWeights.Apply(later.Value, pilot, problem));
    }

    /// <summary>A quick fit to all training rows, whose residuals show what the bases lack.</summary>
    public Solution RoughSolution(FitContext context) => RoughPath(context)[^1];

    /// <summary>The same with no step at the values that are on trial.</summary>
    public Solution RoughSolutionWithoutTrials(FitContext context) => RoughPath(context, _ => GroupPenalty.Excluded)[^1];

    protected PathPoint[] RoughPath(FitContext context)
    {
        if (!context.Problem.RoughPaths.TryGetValue(gamma, out PathPoint[]? path))
            context.Problem.RoughPaths[gamma] = path = RoughPath(context, penalty => penalty.Times(TrialWeight));
        return path;
    }

    private PathPoint[] RoughPath(FitContext context, Func<GroupPenalty, GroupPenalty> ofTrial)
    {
        GroupPenalty[] penalties = [.. Penalties(context, Ridge.Fading).Zip(context.Design.Groups, (penalty, group) =>
            group is OwnEffectColumn { IsOnTrial: true } ? ofTrial(penalty) : penalty)];
        return RoughFit.Path(context.Problem, penalties);
    }

    protected GroupPenalty[] Penalties(FitContext context, Ridge ridge) => Penalties(context, LineWeight, (term, curve) =>
    {
        FitProblem problem = context.Problem;
        FeatureOptions own = context.Plan.Of(term);
        long rows = problem.Family.InformativeRows(problem.Data.Profile.Labels);
        double share = (context.Plan.HasDegreesOfFreedom(own) ? Ridge.Full : ridge) switch
        {
            Ridge.Full => 1,
            Ridge.Fading => Math.Min(1, RowsOfFullRidge * curve.Size / rows),
            _ => 0,
        };
        double psi = curve.RidgeFor(context.Plan.DegreesOfFreedom(own, curve.NominalSize)) * (problem.RidgeUnit * share);
        if (double.IsInfinity(psi))
            return new GroupPenalty { LineWeight = LineWeight };

        double phi = Math.Sqrt(curve.Roughness.Sum(d => 1 / d));
        return new GroupPenalty
        {
            LineWeight = gamma,
            GroupWeight = (1 - gamma) * phi,
            Metric = curve.Roughness,
            Ridge = psi == 0 ? null : [.. curve.Roughness.Select((d, k) => k == 0 ? 0 : psi * d)],
        };
    });
}
