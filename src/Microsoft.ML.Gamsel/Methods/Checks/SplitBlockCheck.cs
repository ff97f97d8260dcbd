using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Methods.Checks;

/// <summary>
/// Finds one-hot blocks that have lost their annotation: runs of two-valued features of which each row has one set.
/// </summary>
internal static class SplitBlockCheck
{
    // A few indicators are often made on purpose, and do no harm.
    private const int FewestSlots = 32;

    // Rare flags miss each other by chance, but do not then cover the rows.
    private const double LeastCoverage = 0.8;

    // Enough rows to tell, and few enough to read for every feature.
    private const int MostRows = 512;

    public static IEnumerable<string> Run(RowTable sample, CheckedFeature[] features)
    {
        var isSet = new bool[Math.Min(sample.Count, MostRows)];
        List<int> rows = [];
        int first = 0;
        int covered = 0;
        for (int j = 0; j <= features.Length; j++)
        {
            bool isFlag = j < features.Length && ReadFlag(sample, features[j], isSet.Length, rows);
            if (!isFlag || rows.Exists(row => isSet[row]))
            {
                if (j - first >= FewestSlots && covered >= LeastCoverage * isSet.Length)
                    yield return Warning(features[first..j]);
                first = isFlag ? j : j + 1;
                covered = 0;
                Array.Clear(isSet);
            }

            if (isFlag)
            {
                rows.ForEach(row => isSet[row] = true);
                covered += rows.Count;
            }
        }
    }

    // Lists the rows that have a feature's greater value, unless it has more than two.
    private static bool ReadFlag(RowTable sample, CheckedFeature feature, int count, List<int> rows)
    {
        rows.Clear();
        if (feature.IsCategorical)
            return false;
        for (int i = 0; feature.Varies && i < count; i++)
        {
            float value = sample[i, feature.Column];
            if (value == feature.Profile.Maximum)
                rows.Add(i);
            else if (value != feature.Profile.Minimum)
                return false;
        }

        return true;
    }

    private static string Warning(CheckedFeature[] slots) =>
        $"The {slots.Length} features from '{slots[0].Name}' to '{slots[^1].Name}' look like one one-hot block, but are "
        + "fitted one by one, because nothing marks them as a block. A normalizer removes that mark. "
        + "Concatenate the output of OneHotEncoding as it is: no feature needs normalizing.";
}
