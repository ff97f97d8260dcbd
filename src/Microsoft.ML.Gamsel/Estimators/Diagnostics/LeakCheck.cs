using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Estimators.Diagnostics;

/// <summary>Finds features that are the label: the same, in another unit or scale, or under other codes.</summary>
internal static class LeakCheck
{
    // With this many rows on each side of the mean label, chance orders them right once in 300 million features.
    private const int FewestOnEachSide = 16;

    // Codes show only when each has several rows, and labels with codes have few values.
    private const int RowsPerCode = 10;
    private const int MostCodes = 32;

    // A rounded copy of the label ties rows that the label tells apart. It may lose this share of the variance.
    private const double Rounding = 1e-3;

    public static string? Run(RowTable sample, CheckedFeature[] features, string label)
    {
        double mean = sample.Labels.Average();
        int[] low = [.. Enumerable.Range(0, sample.Count).Where(i => sample.Labels[i] <= mean)];
        int[] high = [.. Enumerable.Range(0, sample.Count).Where(i => sample.Labels[i] > mean)];
        if (Math.Min(low.Length, high.Length) < FewestOnEachSide)
            return null;

        bool hasCodes = sample.Labels.Distinct().Take(MostCodes + 1).Count() <= Math.Min(MostCodes, sample.Count / RowsPerCode);
        string[] names = [.. features.Where(IsLabel).Select(feature => feature.Name)];
        return names.Length == 0
            ? null
            : $"Each of these features gives away the label '{label}' by itself: {Names.List(names)}. "
                + "If it is made from the label, or is not known when you predict, remove it from the features.";

        bool IsLabel(CheckedFeature feature) =>
            feature.Varies && ((hasCodes && IsRecoding(sample, feature.Column)) || IsRescaling(feature));

        bool IsRescaling(CheckedFeature feature) =>
            !feature.IsCategorical && MayOrder(sample, feature.Column, low, high) && Orders(sample, feature.Column, mean);
    }

    // A few pairs of rows rule out nearly every feature.
    private static bool MayOrder(RowTable sample, int column, int[] low, int[] high)
    {
        int rises = 0;
        int falls = 0;
        for (int k = 0; k < FewestOnEachSide && (rises == 0 || falls == 0); k++)
        {
            float step = sample[high[k], column] - sample[low[k], column];
            rises += step > 0 ? 1 : 0;
            falls += step < 0 ? 1 : 0;
        }

        return Math.Min(rises, falls) == 0 && rises + falls > FewestOnEachSide / 2;
    }

    // Whether the label only rises, or only falls, with the feature.
    private static bool Orders(RowTable sample, int column, double mean)
    {
        (double Least, double Most, double Squares)[] byValue = [.. sample.Column(column)
            .Zip(sample.Labels)
            .Where(row => !float.IsNaN(row.First))
            .GroupBy(row => row.First, row => row.Second)
            .OrderBy(labels => labels.Key)
            .Select(labels => (labels.Min(), labels.Max(), SquaresAround(labels, labels.Average())))];
        var steps = byValue.Zip(byValue.Skip(1));
        bool rises = steps.All(step => step.First.Most <= step.Second.Least);
        bool falls = steps.All(step => step.First.Least >= step.Second.Most);
        return (rises || falls) && byValue.Sum(value => value.Squares) <= Rounding * SquaresAround(sample.Labels, mean);
    }

    private static double SquaresAround(IEnumerable<double> values, double center) =>
        values.Sum(value => (value - center) * (value - center));

    // Whether each label has one value of the feature, and no two have the same.
    private static bool IsRecoding(RowTable sample, int column)
    {
        Dictionary<double, float> codes = [];
        for (int i = 0; i < sample.Count; i++)
        {
            float value = sample[i, column];
            bool fits = codes.TryGetValue(sample.Labels[i], out float code)
                ? code.Equals(value)
                : !codes.ContainsValue(value) && codes.TryAdd(sample.Labels[i], value);
            if (!fits)
                return false;
        }

        return true;
    }
}
