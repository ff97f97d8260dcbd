using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Pipeline.Training;

/// <summary>Equation 2.8 of Chouldechova and Hastie: an overlapping group lasso on each line and its curves, and a ridge on the curves.</summary>
internal sealed class GamselMethod(double gamma) : FitMethod
{
    // The paper's ridge is per row, so its bias never goes away. Past this many rows the adaptive stages let a default ridge fade as a prior does.
    private const double RowsOfFullRidge = 500;

    public override SearchedPath Fit(FitContext context)
    {
        FitProblem problem = context.Problem;
        double lineWeight = Math.Min(gamma, 1 - gamma), ridgeUnit = problem.RidgeUnit();
        double fade = Math.Min(1, RowsOfFullRidge / problem.Family.InformativeRows(problem.Data.Profile.Labels));
        GroupPenalty[] first = PenaltiesAt(1);
        Lazy<GroupPenalty[]> later = new(() => fade < 1 ? PenaltiesAt(fade) : first);
        return StageSearch.Run(
            problem, context.Settings, (fit, pilot) => problem.CreateSolver(fit, pilot is null ? first : AdaptiveWeights.Apply(later.Value, pilot, problem)), context.Log);

        GroupPenalty[] PenaltiesAt(double defaultRidgeShare) => Penalties(context, lineWeight, (feature, curve) =>
        {
            double psi = curve.RidgeFor(context.Plan.DegreesOfFreedom(feature, curve.NominalSize)), phi = Math.Sqrt(curve.Roughness.Sum(d => 1 / d));
            psi *= ridgeUnit * (context.Plan.HasDegreesOfFreedom(feature) ? 1 : defaultRidgeShare);
            return double.IsInfinity(psi) ? new GroupPenalty { LineWeight = lineWeight }
                : new GroupPenalty { LineWeight = gamma, GroupWeight = (1 - gamma) * phi, Metric = curve.Roughness, Ridge = Ridge(curve, psi) };
        });
    }
}
