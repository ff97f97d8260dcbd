using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Pipeline.Training;

/// <summary>Equation 2.8 of Chouldechova and Hastie: an overlapping group lasso on each line and its curves, and a ridge on the curves.</summary>
internal sealed class GamselMethod(double gamma) : FitMethod
{
    public override SearchedPath Fit(FitContext context)
    {
        double lineWeight = Math.Min(gamma, 1 - gamma), ridgeUnit = context.Problem.RidgeUnit();
        GroupPenalty[] penalties = Penalties(context, lineWeight, (feature, curve) =>
        {
            double psi = curve.RidgeFor(context.Plan.DegreesOfFreedom(feature, curve.NominalSize)), phi = Math.Sqrt(curve.Roughness.Sum(d => 1 / d));
            return double.IsInfinity(psi) ? new GroupPenalty { LineWeight = lineWeight }
                : new GroupPenalty { LineWeight = gamma, GroupWeight = (1 - gamma) * phi, Metric = curve.Roughness, Ridge = Ridge(curve, psi * ridgeUnit) };
        });
        return StageSearch.Run(context.Problem, context.Settings, penalties, context.Log);
    }
}
