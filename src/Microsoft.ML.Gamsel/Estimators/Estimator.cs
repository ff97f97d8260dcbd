using Microsoft.ML.Gamsel.Pipeline.Training;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Blocks;
using Microsoft.ML.Gamsel.Terms;
using Microsoft.ML.Gamsel.Terms.Bases;

namespace Microsoft.ML.Gamsel.Estimators;

/// <summary>One label's fit, as a method sees it.</summary>
internal sealed record FitContext(FitProblem Problem, SelectionSettings Settings, FeaturePlan Plan, BasisSet Bases, FitLog Log);

/// <summary>What sets one estimator apart from the others: its bases, its penalty and its search. Reading, folds and the model are shared.</summary>
internal abstract class FitMethod
{
    /// <summary>The route that the method needs; null if either will do.</summary>
    public virtual Route? Route => null;

    public virtual BasisRequest[] Requests(LoadedData data) => data.Plan.Requests(data.Profile.Sample.CountDistinctRows, defaultSize: null);

    /// <summary>Whether the method estimates its penalties itself, so that there is no step for folds or a criterion to choose.</summary>
    public virtual bool TunesItself => false;

    public abstract SearchedPath Fit(FitContext context);

    /// <summary>For a method that has no end-of-path ridge. Pseudo-splines need the number to be built at all.</summary>
    public static void RefuseDegreesOfFreedom(BasisOptions options, string method) => Check.That(
        options.Features.Select(own => (own.Basis ?? options.Basis, own.DegreesOfFreedom)).Append((options.Basis, options.DegreesOfFreedom))
            .All(asked => asked is (BasisKind.PseudoSpline, _) or (_, null)),
        nameof(options.DegreesOfFreedom), $"is set, but {method} has no ridge for it to tune", "Leave it out, and limit curves with BasisSize.");

    /// <summary>Every group's penalty, with the features' own options applied.</summary>
    /// <param name="context">The fit.</param>
    /// <param name="lineWeight">The weight of one column alone. Levels get it too, times the root of their degrees of freedom.</param>
    /// <param name="curvePenalty">The penalty of a feature that may bend, from its index and basis.</param>
    protected static GroupPenalty[] Penalties(FitContext context, double lineWeight, Func<int, CurveBasis, GroupPenalty> curvePenalty)
    {
        (Design design, Rows.DataProfile profile) = (context.Problem.Data.Design, context.Problem.Data.Profile);
        bool labelIsConstant = profile.Labels.Minimum == profile.Labels.Maximum && !profile.HasOffsets;
        var line = new GroupPenalty { LineWeight = lineWeight };
        var ridgeUnit = new Lazy<double>(context.Problem.RidgeUnit);
        return [.. design.Groups.Select((group, g) =>
        {
            FeatureOptions own = context.Plan[group.Term];
            if (own.Exclude || labelIsConstant)
                return GroupPenalty.Excluded;

            CurveBasis? curve = design.CurveOf(g);
            GroupPenalty penalty = group is LevelColumns ? new GroupPenalty { GroupWeight = lineWeight * Math.Sqrt(group.Size - 1) }
                : curve is { HasLine: false } ? new GroupPenalty { GroupWeight = lineWeight * Math.Sqrt(group.Size) }
                : curve?.Size > 1 && !context.Plan.IsAtMostLinear(group.Term) ? curvePenalty(group.Term, curve) : line;
            if (own.PenaltyWeight != 1)
                penalty = penalty.Times(own.PenaltyWeight);
            if (own.AlwaysKeep)
                penalty = group is LevelColumns || curve is { HasLine: false } ? penalty with { GroupWeight = 0 } : penalty with { LineWeight = 0 };

            // Levels that are never selected get a prior worth a tenth of a row, or one with a single class would run to infinity.
            if (group is LevelColumns levels && penalty.GroupWeight == 0 && context.Settings.Lambda != 0 && context.Problem.Family.Link != LinkFunction.Identity)
                penalty = penalty with { Ridge = [.. Enumerable.Repeat(0.1 * levels.Scale * levels.Scale / profile.Labels.Rows * ridgeUnit.Value, group.Size)] };
            return curve is null || own.Monotonicity == Monotonicity.None ? penalty
                : penalty with { Cone = Cone(curve, own.Monotonicity, double.IsInfinity(penalty.GroupWeight), context.Bases.Inputs[group.Term].Name) };
        })];
    }

    /// <summary>The end-of-path ridge psi D, by columns; null if it is none.</summary>
    protected static double[]? Ridge(CurveBasis curve, double psi) => psi == 0 ? null : [.. curve.Roughness.Select((d, k) => k == 0 ? 0 : psi * d)];

    /// <summary>For a method that cannot hold a curve to one direction.</summary>
    protected static void RefuseMonotonicity(FitContext context, int feature, string method) => Check.That(
        context.Plan[feature].Monotonicity == Monotonicity.None, nameof(FeatureOptions.Monotonicity),
        $"is set for '{context.Bases.Inputs[feature].Name}', which {method} cannot constrain", "Remove it, or use a GAMSEL trainer.");

    private static MonotoneCone Cone(CurveBasis curve, Monotonicity monotonicity, bool lineOnly, string name)
    {
        int direction = monotonicity == Monotonicity.Increasing ? 1 : -1;
        if (lineOnly)
            return new MonotoneCone([1], 1, direction);
        Check.That(
            NaturalSpline.HasAllDirections(curve), nameof(FeatureOptions.Monotonicity), $"is set for '{name}', whose basis cannot hold a monotone curve",
            "Give the basis transformer the same Features options as the trainer.");
        return new MonotoneCone(NaturalSpline.RisingConditions(curve), curve.Size, direction);
    }
}
