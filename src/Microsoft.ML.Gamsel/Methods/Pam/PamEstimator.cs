using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods.Pam;

/// <summary>
/// Parsimonious additive models (Avalos, Grandvalet and Ambroise), with lines and curves fitted together. Their adaptive
/// ridge is the square of a sum of roughness norms, which has the same solutions as the sum itself at a matching strength.
/// </summary>
/// <param name="slopeWeight">The strength on the lines over that on the curves; null chooses it.</param>
internal class PamEstimator(double? slopeWeight) : Estimator
{
    /// <summary>The middle of the search, and the value where nothing chooses.</summary>
    protected const double UsualSlopeWeight = 3;

    protected double? SlopeWeight => slopeWeight;

    public override Estimate Fit(FitContext context)
    {
        return Estimate.Of(slopeWeight is double given
            ? Search(given)
            : GridSearch.Run(nameof(SlopeWeight), UsualSlopeWeight, Search, context.Log));

        SearchedPath Search(double weight) =>
            StageSearch.Run(context.Problem, context.Settings, Penalties(context, weight), context.Log);
    }

    protected static GroupPenalty[] Penalties(FitContext context, double weight) => Penalties(context, weight, (_, curve) =>
        new SeparatePenalty
        {
            LineWeight = weight,
            GroupWeight = Math.Sqrt(CurveScale.Of(curve).Bending),
            Metric = curve.Roughness,
        });
}
