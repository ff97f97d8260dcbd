using Microsoft.ML.Gamsel.Plans;
using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Methods.Checks;

/// <summary>
/// Finds residuals that follow the order of the rows, together with a feature that does too and so can chase them. Curves
/// memorize the slow part of a drift but not the step from one row to the next, so that is where it is measured.
/// </summary>
internal static class DriftCheck
{
    // In standard deviations: chance gives this once in 30,000 fits.
    private const double LeastEvidence = 4;

    // Weaker correlations, of the residuals and of a feature, hardly raise the variance of an effect.
    private const double LeastCorrelation = 0.1;
    private const double LeastFeatureCorrelation = 0.5;

    // Values are sorted, perhaps within groups, if no more than this share of their changes go the other way.
    private const double MostReversals = 0.05;

    // Rows sorted by a feature also show the part of its shape that the model missed. That is small beside the label's
    // variance, or else the shape was held to a line.
    private const double LeastUnexplained = 0.05;
    private const double LeastFreedom = 3;

    /// <param name="residuals">Of the fit.</param>
    /// <param name="subjects">Each row's subject, if any were found. Steps within one are no drift.</param>
    /// <param name="classes">The number of classes, or 0.</param>
    /// <param name="unexplained">The share of the deviance that the fit leaves.</param>
    public static string? Run(Residuals residuals, float[]? subjects, int classes, double unexplained)
    {
        (double correlation, double evidence) = Autocorrelation(residuals.Values, subjects);
        if (!(evidence >= LeastEvidence && correlation >= LeastCorrelation) || IsSorted(residuals.Rows.Labels, classes))
            return null;

        string[] names = [.. residuals.Features.Where(Drifts).Select(feature => feature.Feature.Name)];
        return names.Length == 0
            ? null
            : Invariant($"The errors follow the row order (neighbouring rows correlate by {correlation:F2}), and so do ")
                + $"these features: {Names.List(names)}. Taken as independent, such rows let curves chase the drift, and "
                + "make the error on later rows look too small. Set ConsecutiveFolds, or RowGroupColumnName if the rows "
                + "come in batches.";

        bool Drifts((CheckedFeature Feature, float[] Values) column)
        {
            double mean = column.Values.Where(float.IsFinite).DefaultIfEmpty().Average();
            double[] centered = Array.ConvertAll(column.Values, value => float.IsNaN(value) ? 0 : value - mean);
            return IsSorted(centered, classes: 0)
                ? unexplained >= LeastUnexplained && residuals.FreedomOf(column.Feature) >= LeastFreedom
                : Autocorrelation(centered, subjects: null).Correlation >= LeastFeatureCorrelation;
        }
    }

    private static (double Correlation, double Evidence) Autocorrelation(double[] centered, float[]? subjects)
    {
        double products = 0;
        double squaredProducts = 0;
        double squares = 0;
        for (int i = 1; i < centered.Length; i++)
        {
            if (subjects is not null && subjects[i] == subjects[i - 1])
                continue;
            double product = centered[i] * centered[i - 1];
            products += product;
            squaredProducts += product * product;
            squares += (centered[i] * centered[i] + centered[i - 1] * centered[i - 1]) / 2;
        }

        return (products / squares, products / Math.Sqrt(squaredProducts));
    }

    // Classes may be sorted in any order of their own.
    private static bool IsSorted(double[] values, int classes)
    {
        int rises = 0;
        int falls = 0;
        for (int i = 1; i < values.Length; i++)
        {
            rises += values[i] > values[i - 1] ? 1 : 0;
            falls += values[i] < values[i - 1] ? 1 : 0;
        }

        return rises + falls < classes || Math.Min(rises, falls) <= MostReversals * (rises + falls);
    }
}
