using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Methods.Checks;

/// <summary>
/// Tells copies of rows from honest ties. Where rows are equal by chance, many more are equal but for one value; copies
/// have no such neighbours.
/// </summary>
internal static class CopyCheck
{
    // With fewer copies in a class, variances are understated by less than a quarter, which changes few decisions.
    private const double LeastShare = 1.0 / 8;

    // Fewer different rows are the cells of a table, and fewer repeated ones are special cases such as idle accounts.
    private const int FewestRows = 30;
    private const int FewestRepeated = 5;

    // Copying repeats rows about equally often. A row this many times as common as the usual repeated one is a real case.
    private const int CommonCase = 10;

    // Features that depend on each other tie more often than the estimates say, so these get a wide margin.
    private const double TimesChance = 5;

    // A copy has the label of its original. If more than this share have a rival with another label, equal features are
    // ordinary.
    private const double MostContested = 0.1;

    /// <summary>Which sets of equal rows are copies; null if none are.</summary>
    public static Func<RepeatedRows.Tally, bool>? Find(
        RepeatedRows repeated, RowTable sample, CheckedFeature[] features, Func<double, int> stratumOf)
    {
        if (repeated.Tallies.Count < FewestRows || repeated.Tallies.All(tally => tally.Count == 1))
            return null;

        var keys = new Lazy<ulong[]>(() => RowKeys.Of(sample, [.. features.SelectMany(feature => feature.Columns)]));
        Dictionary<int, int> limits = [];
        foreach (IGrouping<int, int> counts in repeated.Tallies.GroupBy(tally => tally.Stratum, tally => tally.Count))
        {
            int limit = MostCopies(counts);
            int[] copied = [.. counts.Where(count => count > 1 && count <= limit)];
            long rows = counts.Sum(count => (long)count);
            if (copied.Length < FewestRepeated || copied.Sum(count => count - 1L) < LeastShare * rows)
                continue;
            int[] stratum = [.. Enumerable.Range(0, sample.Count).Where(i => stratumOf(sample.Labels[i]) == counts.Key)];
            if (ExceedChance(sample, keys.Value, stratum, features))
                limits[counts.Key] = limit;
        }

        return limits.Count == 0 ? null : tally => tally.Count > 1 && tally.Count <= limits.GetValueOrDefault(tally.Stratum);
    }

    public static string Warning(long copies, long rows) =>
        $"{copies} of the {rows} training rows are copies of others, far more than chance explains. Each set of equal rows "
        + "was fitted as one row with the sum of their weights. Remove the copies, and use ExampleWeightColumnName in "
        + "place of oversampling. If they are separate observations, set RowGroupColumnName to a column that tells them apart.";

    private static int MostCopies(IEnumerable<int> counts)
    {
        int[] repeats = [.. counts.Where(count => count > 1).Order()];
        return repeats.Length == 0 ? 0 : (int)Math.Min((long)CommonCase * repeats[repeats.Length / 2], int.MaxValue);
    }

    private static bool ExceedChance(RowTable sample, ulong[] featureKeys, int[] stratum, CheckedFeature[] features)
    {
        ulong[] labelKeys = Array.ConvertAll(sample.Labels, RowKeys.OfLabel);
        ulong[] keys = [.. featureKeys.Zip(labelKeys, (x, y) => x + y)];
        Dictionary<ulong, int> counts = stratum.CountBy(i => keys[i]).ToDictionary();
        int limit = MostCopies(counts.Values);
        int[] rows = [.. stratum.Where(i => counts[keys[i]] <= limit)];
        double ties = EqualPairs(i => keys[i]);
        if (ties == 0)
            return false;

        int[] distinct = [.. Enumerable.Range(0, sample.Count).DistinctBy(i => keys[i])];
        int contested = distinct.Length - featureKeys.Distinct().Count();
        int rivals = distinct.Length - distinct.CountBy(i => labelKeys[i]).Max(label => label.Value);
        double labelTies = EqualPairs(i => labelKeys[i]);
        bool labelsTieAnyway = labelTies > TimesChance * ties;
        if (labelsTieAnyway && contested > MostContested * Math.Min(rivals, counts.Values.Count(count => count > 1)))
            return false;

        // A label that follows from the features is no further coincidence.
        double pairs = rows.Length * (rows.Length - 1.0) / 2;
        double ifIndependent = contested == 0 && features.Length > 1 ? pairs : labelTies;
        double nearTies = 0;
        double variety = 0;
        AddPart(labelKeys);
        foreach (CheckedFeature feature in features)
            ifIndependent *= AddPart(RowKeys.Of(sample, feature.Columns));
        return ties > TimesChance * Math.Max(ifIndependent, nearTies / variety);

        // If a part agrees with chance c, then c / (1 - c) pairs tie for each pair that differs in that part alone.
        double AddPart(ulong[] part)
        {
            double chance = EqualPairs(i => part[i]) / pairs;
            nearTies += (EqualPairs(i => keys[i] - part[i]) - ties) * chance;
            variety += 1 - chance;
            return chance;
        }

        double EqualPairs(Func<int, ulong> key) => rows.CountBy(key).Sum(set => set.Value * (set.Value - 1.0) / 2);
    }
}
