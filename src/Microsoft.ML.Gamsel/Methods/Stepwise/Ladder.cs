using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods.Stepwise;

/// <summary>The levels that one group can take.</summary>
/// <param name="Freedom">Each level's degrees of freedom, rising. 0 is no effect, and 1 is the line if there is one.</param>
/// <param name="HasLine">Whether the group has one.</param>
/// <param name="PriceWeight">What the price of its degrees of freedom is multiplied by.</param>
/// <param name="LeastRidge">Keeps its effect finite.</param>
internal sealed record Ladder(double[] Freedom, bool HasLine, double PriceWeight, double LeastRidge)
{
    // Past the first few, a level has this many times the degrees of freedom of the one below.
    private const double Growth = 1.25;

    public int Count => Freedom.Length;

    /// <summary>
    /// How many levels away a greedy move may go. The automatic levels are close, and skipping one gets past a flat line.
    /// </summary>
    public int Reach { get; private init; }

    public static Ladder Of(FitContext context, int group, GroupPenalty penalty)
    {
        ColumnGroup columns = context.Design.Groups[group];
        FeatureOptions own = context.Plan.Of(context.Design.TermOf(group));
        double most = Math.Min(penalty.ColumnsAllowed(columns.Size), columns.Dimension);
        bool hasGivenFreedom = context.Plan.HasDegreesOfFreedom(own);
        if (hasGivenFreedom && columns.Curve is not null)
            most = Math.Min(most, context.Plan.DegreesOfFreedom(own, columns.Size));

        List<double> levels = penalty.LineWeight == 0 ? [] : [0];
        if (hasGivenFreedom && columns.HasLine && most > 1)
            levels.Add(1);
        for (double freedom = 1; !hasGivenFreedom && freedom < most; freedom = Above(freedom))
            levels.Add(freedom);
        levels.Add(most);

        bool isFixed = penalty.IsExcluded || penalty.GroupWeight == 0;
        double leastRidge = Math.Max(penalty.RidgeAt(0), SlightRidge(context, columns));
        return new Ladder(isFixed ? [most] : [.. levels], columns.HasLine, own.PenaltyWeight, leastRidge)
        {
            Reach = hasGivenFreedom ? 1 : 2,
        };
    }

    /// <summary>What the criterion charges for a level, at a price of 1.</summary>
    public double Cost(int level) => PriceWeight * Freedom[level];

    /// <summary>How many of the group's columns a level uses.</summary>
    public int Width(int level, int size) => Freedom[level] switch
    {
        0 => 0,
        1 when HasLine => 1,
        _ => size,
    };

    private static double Above(double freedom) => Math.Max(freedom + 1, Math.Round(Growth * freedom));

    // No penalty holds a line back, so one that separates classes would run to infinity.
    private static double SlightRidge(FitContext context, ColumnGroup columns)
    {
        if (context.Problem.Family.Link == LinkFunction.Identity)
            return 0;
        double scale = columns.Indicators?.Scale ?? 1;
        return TermPenalties.SlightPrior * scale * scale / context.Problem.Data.Profile.Labels.Rows * context.Problem.RidgeUnit;
    }
}
