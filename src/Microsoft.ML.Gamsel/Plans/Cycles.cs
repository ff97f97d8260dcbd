using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Plans;

/// <summary>Which features are cycles, and their values as remainders.</summary>
internal static class Cycles
{
    /// <summary>Refuses the settings of one feature that contradict its period.</summary>
    public static void Validate(FeatureOptions own, string path)
    {
        string option = $"{path}.{nameof(own.Period)}";
        if (own.Period is not double.PositiveInfinity)
            Check.Range(own.Period, float.Epsilon, float.MaxValue, option);
        if (own.FinitePeriod is not double period)
            return;

        string? conflict = Conflict(own, own.Basis ?? BasisKind.NaturalSpline);
        Check.That(conflict is null, option, $"is set, but a cycle cannot have {conflict}", "Remove one of the two.");
        int? innerKnots = own.Knots?.Where(knot => knot > 0 && knot < period).Distinct().Count();
        Check.That(
            innerKnots is null or >= PeriodicSpline.LeastSize,
            $"{path}.{nameof(own.Knots)}",
            "has too few knots for a cycle",
            "Give at least two between 0 and the Period.");
    }

    /// <summary>The period that the user set, or else the feature's own if no setting stands against it.</summary>
    public static double? PeriodOf(FeatureOptions own, FeatureSlots input, BasisSettings shared)
    {
        if (own.Period is not null)
            return own.FinitePeriod;
        bool isFree = own.Knots is null && (own.BasisSize ?? shared.BasisSize) != 1;
        return isFree && Conflict(own, own.Basis ?? shared.Basis) is null ? input.NaturalPeriod : null;
    }

    /// <summary>
    /// Replaces the values of each feature whose period the user set by their remainders, before anything else sees them.
    /// A part of a date is one already.
    /// </summary>
    public static IEnumerable<RowBlock> Wrap(IEnumerable<RowBlock> blocks, FeaturePlan plan)
    {
        int[] cycles = [.. Enumerable.Range(0, plan.Categorical.Length).Where(j => plan[j].FinitePeriod is not null)];
        return cycles.Length == 0 ? blocks : blocks.Select(block =>
        {
            foreach (int j in cycles)
                Wrap(block.Values(j), plan[j].FinitePeriod!.Value);
            return block;
        });
    }

    // NaN stays missing, and infinity stays to be refused.
    private static void Wrap(Span<float> values, double period)
    {
        foreach (ref float value in values)
        {
            if (!float.IsFinite(value))
                continue;
            float remainder = (float)FeatureInfo.Wrap(value, period);
            value = remainder < period ? remainder : 0;
        }
    }

    private static string? Conflict(FeatureOptions own, BasisKind basis) => own switch
    {
        { Categorical: true } => "levels (Categorical)",
        { Monotonicity: not Monotonicity.None } => "one direction (Monotonicity)",
        { AtMostLinear: true } => "a line (AtMostLinear)",
        { BasisSize: 1 } => "a line (a BasisSize of 1)",
        { Extrapolation: not null } => "ends to go beyond (Extrapolation)",
        _ => basis is BasisKind.NaturalSpline or BasisKind.CubicSpline ? null : $"the {basis} basis",
    };
}
