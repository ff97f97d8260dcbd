using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Methods.Checks;

/// <summary>Finds rows that are 0 in the label and in every number, as a loader makes of blank cells.</summary>
internal static class BlankRowCheck
{
    // In sparse data such rows are ordinary. They stand out when this many columns are 0 nowhere else.
    private const int FewestWitnesses = 2;

    public static string? Run(RowTable sample, CheckedFeature[] features, long rows)
    {
        CheckedFeature[] numbers = Array.FindAll(features, feature => !feature.IsCategorical && feature.Varies);
        List<int> blank = [.. Enumerable.Range(0, sample.Count).Where(i => sample.Labels[i] == 0)];
        int zeroLabels = blank.Count;
        for (int j = 0; j < numbers.Length && blank.Count > 0; j++)
            blank.RemoveAll(i => sample[i, numbers[j].Column] != 0);
        if (blank.Count == 0)
            return null;

        int witnesses = numbers
            .Where(feature => sample.Column(feature.Column).AsSpan().Count(0f) == blank.Count)
            .Take(FewestWitnesses)
            .Count();
        if (witnesses + (zeroLabels == blank.Count ? 1 : 0) < FewestWitnesses)
            return null;
        string checkedRows = sample.Count == rows ? $"the {rows}" : $"a sample of {sample.Count}";
        return $"{blank.Count} of {checkedRows} training rows are 0 in the label and in every numeric feature, as blank "
            + "lines load. Remove them, or set the loader's MissingRealsAsNaNs.";
    }
}
