using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Terms;
using Microsoft.ML.Gamsel.Terms.Bases;

namespace Microsoft.ML.Gamsel.Estimators;

/// <summary>
/// What sets one method apart from the others: the options it uses, its bases and its search. Reading, folds and the
/// saved model are shared.
/// </summary>
internal abstract class Estimator
{
    /// <summary>The method's name in messages, as in "does not apply to PAM".</summary>
    public abstract string Name { get; }

    public abstract MethodOptions Uses { get; }

    /// <summary>The route that the method needs; null if either will do.</summary>
    public virtual Route? Route => null;

    /// <summary>Which basis each feature gets.</summary>
    public virtual BasisRequest[] Requests(FeaturePlan plan, DataProfile profile) => plan.Requests(profile);

    /// <summary>The features whose bases should grow before the fit, within their fine knots, and to what size.</summary>
    public virtual Dictionary<int, int> LargerSizes(FitContext context) => [];

    public abstract Estimate Fit(FitContext context);

    /// <exception cref="ArgumentException">The method has no use for an option that is set.</exception>
    public void Require(MethodOptions use, string option, string where = "") => Check.That(
        Uses.HasFlag(use),
        option,
        $"is set{where}, but does not apply to {Name}",
        "Leave it out, or choose a trainer or penalty that takes it.");

    /// <summary>For a method with no penalty to tune: these only say what is left out, and what is not up for selection.</summary>
    protected GroupPenalty[] UnitPenalties(FitContext context) =>
        Penalties(context, 1, (_, _) => new GroupPenalty { LineWeight = 1, GroupWeight = 1 });

    /// <inheritdoc cref="TermPenalties.Build"/>
    protected GroupPenalty[] Penalties(
        FitContext context, double lineWeight, Func<Term, CurveBasis, GroupPenalty> curvePenalty) =>
        TermPenalties.Build(context, lineWeight, (term, curve) =>
        {
            // Only the data tell whether a feature can bend, so this is the one option that is checked late.
            if (context.Plan.Of(term).Monotonicity != Monotonicity.None)
                Require(MethodOptions.MonotoneCurves, nameof(FeatureOptions.Monotonicity), $" for '{context.NameOf(term)}'");
            return curvePenalty(term, curve);
        });
}
