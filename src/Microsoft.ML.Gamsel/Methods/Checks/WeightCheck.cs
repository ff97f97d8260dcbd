using Microsoft.ML.Gamsel.Rows;
using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Methods.Checks;

/// <summary>Finds weights so uneven that few rows count.</summary>
internal static class WeightCheck
{
    // Survey weights and exposures seldom cost more than half of the rows.
    private const double LeastShare = 0.1;

    // This many rows carry a model, however many more were given.
    private const double AmpleRows = 1000;

    public static string? Run(LabelProfile labels, string? column) =>
        labels.EffectiveRows < Math.Min(LeastShare * labels.Rows, AmpleRows)
            ? Invariant($"The weights in '{column}' are so uneven that the {labels.Rows} rows count as about ")
                + Invariant($"{labels.EffectiveRows:F0}. Check the largest weights, and cap them or leave the weights out.")
            : null;
}
