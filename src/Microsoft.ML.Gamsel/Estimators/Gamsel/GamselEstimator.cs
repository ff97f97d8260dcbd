using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Estimators.Gamsel;

/// <summary>
/// Equation 2.8 of Chouldechova and Hastie: an overlapping group lasso on each line and its curves, and a ridge on the
/// curves.
/// </summary>
internal sealed class GamselEstimator(double gamma) : Estimator
{
    // The paper's ridge is per row, so its bias never goes away. Past this many rows per column, the adaptive stages
    // let a default ridge fade as a prior does.
    private const double RowsOfFullRidge = 100;

    public override string Name => "GAMSEL";

    public override MethodOptions Uses =>
        MethodOptions.OfPathSolver | MethodOptions.DegreesOfFreedom | MethodOptions.MonotoneCurves;

    private double LineWeight => Math.Min(gamma, 1 - gamma);

    public override Estimate Fit(FitContext context)
    {
        FitProblem problem = context.Problem;
        GroupPenalty[] first = Penalties(context, fades: false);
        Lazy<GroupPenalty[]> later = new(() => Penalties(context, fades: true));
        return Estimate.Of(StageSearch.Run(problem, context.Settings, CreateSolver, context.Log));

        IPathSolver CreateSolver(int fit, Pilot? pilot) =>
            problem.CreateSolver(fit, pilot is null ? first : AdaptiveWeights.Apply(later.Value, pilot, problem));
    }

    private GroupPenalty[] Penalties(FitContext context, bool fades) => Penalties(context, LineWeight, (term, curve) =>
    {
        FitProblem problem = context.Problem;
        FeatureOptions own = context.Plan.Of(term);
        long rows = problem.Family.InformativeRows(problem.Data.Profile.Labels);
        double fading = fades && !context.Plan.HasDegreesOfFreedom(own) ? Math.Min(1, RowsOfFullRidge * curve.Size / rows) : 1;
        double psi = curve.RidgeFor(context.Plan.DegreesOfFreedom(own, curve.NominalSize)) * (problem.RidgeUnit * fading);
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
