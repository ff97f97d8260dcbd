using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Blocks;

namespace Microsoft.ML.Gamsel.Methods;

/// <summary>Gives every group of columns its penalty, with the features' own options applied.</summary>
internal sealed class TermPenalties
{
    /// <summary>A prior worth this many rows keeps an unshrunk effect finite, and moves no other.</summary>
    public const double SlightPrior = 0.1;

    private readonly FitContext _context;
    private readonly GroupPenalty _line;
    private readonly Func<Term, CurveBasis, GroupPenalty> _curvePenalty;

    private TermPenalties(FitContext context, double lineWeight, Func<Term, CurveBasis, GroupPenalty> curvePenalty)
    {
        _context = context;
        _line = new GroupPenalty { LineWeight = lineWeight };
        _curvePenalty = curvePenalty;
    }

    /// <summary>Every group's penalty.</summary>
    /// <param name="context">The fit.</param>
    /// <param name="lineWeight">The weight of a line. A group without one gets it times the root of its dimension.</param>
    /// <param name="curvePenalty">The penalty of a line and curves that may bend.</param>
    public static GroupPenalty[] Build(
        FitContext context, double lineWeight, Func<Term, CurveBasis, GroupPenalty> curvePenalty)
    {
        DataProfile profile = context.Problem.Data.Profile;
        bool labelIsConstant = profile.Labels.Minimum == profile.Labels.Maximum && !profile.HasOffsets;
        var builder = new TermPenalties(context, lineWeight, curvePenalty);
        return [.. context.Design.Groups.Select((group, g) =>
            labelIsConstant ? GroupPenalty.Excluded : builder.Of(context.Design.TermOf(g), group))];
    }

    private GroupPenalty Of(Term term, ColumnGroup group)
    {
        FeatureOptions own = _context.Plan.Of(term);
        if (own.Exclude)
            return GroupPenalty.Excluded;

        GroupPenalty penalty = _line;
        if (!group.HasLine)
            penalty = new GroupPenalty { GroupWeight = _line.LineWeight * Math.Sqrt(group.Dimension) };
        else if (group.Curve is { Size: > 1 } && !_context.Plan.IsAtMostLinear(own))
            penalty = _curvePenalty(term, group.Curve);

        if (own.PenaltyWeight != 1)
            penalty = penalty.Times(own.PenaltyWeight);
        if (own.AlwaysKeep)
            penalty = group.HasLine ? penalty with { LineWeight = 0 } : penalty with { GroupWeight = 0 };
        if (group.Indicators is { } levels && penalty.GroupWeight == 0)
            penalty = WithSlightPrior(penalty, levels);
        if (group.Curve is { } curve && own.Monotonicity != Monotonicity.None)
            penalty = penalty with { Cone = Cone(term, curve, own.Monotonicity, penalty.AllowsLineOnly) };
        return penalty;
    }

    // An unpenalized level with a single class would run to infinity. Lambda 0 asks for the plain likelihood.
    private GroupPenalty WithSlightPrior(GroupPenalty penalty, IIndicators levels)
    {
        FitProblem problem = _context.Problem;
        if (_context.Settings.Lambda == 0 || problem.Family.Link == LinkFunction.Identity)
            return penalty;
        double ridge = SlightPrior * levels.Scale * levels.Scale / problem.Data.Profile.Labels.Rows * problem.RidgeUnit;
        return penalty with { Ridge = [.. Enumerable.Repeat(ridge, levels.Size)] };
    }

    private MonotoneCone Cone(Term term, CurveBasis curve, Monotonicity monotonicity, bool lineOnly)
    {
        int direction = monotonicity == Monotonicity.Increasing ? 1 : -1;
        if (lineOnly)
            return new MonotoneCone([1], 1, direction);
        Check.That(
            NaturalSpline.HasAllDirections(curve),
            nameof(FeatureOptions.Monotonicity),
            $"is set for '{_context.NameOf(term)}', whose basis cannot hold a monotone curve",
            "Give the basis transformer the same Features options as the trainer.");
        return new MonotoneCone(NaturalSpline.RisingConditions(curve), curve.Size, direction);
    }
}
