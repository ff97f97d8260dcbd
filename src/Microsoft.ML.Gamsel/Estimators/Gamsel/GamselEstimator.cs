using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Estimators.Gamsel;

/// <summary>Equation 2.8 of Chouldechova and Hastie: an overlapping group lasso on each line and its curves, and a ridge on the curves.</summary>
internal sealed class GamselMethod(double gamma) : FitMethod
{
    // The paper's ridge is per row, so its bias never goes away. Past this many rows per column, the adaptive stages let a default ridge fade as a prior does.
    private const double RowsOfFullRidge = 100;

    public override SearchedPath Fit(FitContext context)
    {
        FitProblem problem = context.Problem;
        double lineWeight = Math.Min(gamma, 1 - gamma), ridgeUnit = problem.RidgeUnit();
        long rows = problem.Family.InformativeRows(problem.Data.Profile.Labels);
        GroupPenalty[] first = PenaltiesAt(fades: false);
        Lazy<GroupPenalty[]> later = new(() => PenaltiesAt(fades: true));
        return StageSearch.Run(
            problem, context.Settings, (fit, pilot) => problem.CreateSolver(fit, pilot is null ? first : AdaptiveWeights.Apply(later.Value, pilot, problem)), context.Log);

        GroupPenalty[] PenaltiesAt(bool fades) => Penalties(context, lineWeight, (feature, curve) =>
        {
            double psi = curve.RidgeFor(context.Plan.DegreesOfFreedom(feature, curve.NominalSize)), phi = Math.Sqrt(curve.Roughness.Sum(d => 1 / d));
            psi *= ridgeUnit * (fades && !context.Plan.HasDegreesOfFreedom(feature) ? Math.Min(1, RowsOfFullRidge * curve.Size / rows) : 1);
            return double.IsInfinity(psi) ? new GroupPenalty { LineWeight = lineWeight }
                : new GroupPenalty { LineWeight = gamma, GroupWeight = (1 - gamma) * phi, Metric = curve.Roughness, Ridge = Ridge(curve, psi) };
        });
    }
}
