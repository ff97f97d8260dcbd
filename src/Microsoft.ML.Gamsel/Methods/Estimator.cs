using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Plans;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods;

/// <summary>
/// What sets one method apart from the others: its bases and its search. Reading, folds and the
/// saved model are shared.
/// </summary>
internal abstract class Estimator
{
    /// <summary>The route that the method needs; null if either will do.</summary>
    public virtual Route? Route => null;

    /// <summary>Which basis each feature gets.</summary>
    public virtual BasisRequest[] Requests(FeaturePlan plan, DataProfile profile) => plan.Requests(profile);

    /// <summary>The features whose bases should grow before the fit, within their fine knots, and to what size.</summary>
    public virtual Dictionary<int, int> LargerSizes(FitContext context) => [];

    public abstract Estimate Fit(FitContext context);

    /// <summary>For a method with no penalty to tune: these only say what is left out, and what is not up for selection.</summary>
    protected static GroupPenalty[] UnitPenalties(FitContext context) =>
        Penalties(context, 1, (_, _) => new GroupPenalty { LineWeight = 1, GroupWeight = 1 });

    /// <inheritdoc cref="TermPenalties.Build"/>
    protected static GroupPenalty[] Penalties(
        FitContext context, double lineWeight, Func<Term, CurveBasis, GroupPenalty> curvePenalty) =>
        TermPenalties.Build(context, lineWeight, (term, curve) =>
        {
            // Only the data tell whether a feature can bend, so this is the one option that is checked late.
            if (context.Plan.Of(term).Monotonicity != Monotonicity.None)
                context.Method.Require(
                    MethodOptions.MonotoneCurves, nameof(FeatureOptions.Monotonicity), $" for '{context.NameOf(term)}'");
            return curvePenalty(term, curve);
        });
}
