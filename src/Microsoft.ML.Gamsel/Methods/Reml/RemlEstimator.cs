using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods.Reml;

/// <summary>Marra and Wood's double penalty: a ridge on each line and one on its curves, all estimated by REML.</summary>
internal sealed class RemlEstimator : Estimator
{
    public override Estimate Fit(FitContext context)
    {
        GroupPenalty[] penalties = Penalties(context, 1, (_, curve) =>
            new TiltedPenalty(CurveScale.SlopesOverKnots(curve)) { LineWeight = 1, GroupWeight = 1, Metric = curve.Roughness });
        return new Estimate(RemlSearch.Run(context.Problem, penalties, context.Log), context.Problem.NullModelOf(0).Loss);
    }
}
