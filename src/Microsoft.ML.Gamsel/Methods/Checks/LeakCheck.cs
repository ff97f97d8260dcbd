using Microsoft.ML.Gamsel.Plans;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Methods.Checks;

/// <summary>
/// Finds features that give the label away: it in another unit or scale, or levels or blanks that split its classes.
/// </summary>
internal static class LeakCheck
{
    // With this many rows on each side of the mean label, chance orders them right once in 300 million features.
    private const int FewestOnEachSide = 16;

    // The same odds, for a split.
    private const double MostChance = 1 / 3e8;

    // Classes show only when each has several rows. Labels with classes, and numbers that are codes, have few values.
    private const int RowsPerCode = 10;
    private const int MostCodes = 32;

    // More levels than this name subjects or places, whose rows may well share a label.
    private const int MostLevels = 100;

    // A rounded copy of the label ties rows that the label tells apart. It may lose this share of the variance.
    private const double Rounding = 1e-3;

    // Real columns have slips, so the values of one class may have this share of strays from the others.
    private const double Strays = 0.02;

    // An honest feature may have some levels of one class, but they do not hold nearly all of it.
    private const double LeastShareInLevels = 0.9;

    // Nothing but the way that the data were gathered keeps blanks out of a class, so fewer of them tell.
    private const double LeastShareInBlanks = 0.1;

    // So many rows of each class rule out nearly every number as a code. They overstate strays and miss rare codes.
    private const int ProbesOfEachClass = 64;
    private const double LeastShareInProbes = 0.5;

    public static string? Run(RowTable sample, CheckedFeature[] features, string label)
    {
        double mean = sample.Labels.Average();
        int[] rows = [.. Enumerable.Range(0, sample.Count)];
        int[] low = Array.FindAll(rows, i => sample.Labels[i] <= mean);
        int[] high = Array.FindAll(rows, i => sample.Labels[i] > mean);

        // Any other label has two classes: its least value, such as no claim, and the rest.
        double[] codes = [.. sample.Labels.Distinct().Take(MostCodes + 1)];
        bool hasCodes = codes.Length <= Math.Min(MostCodes, sample.Count / RowsPerCode);
        double least = sample.Labels.Min();
        int[] classes = Array.ConvertAll(sample.Labels, y => hasCodes ? Array.IndexOf(codes, y) : y == least ? 0 : 1);
        int[] probes = hasCodes ? [.. rows.GroupBy(i => classes[i]).SelectMany(own => Probes([.. own]))] : [];
        int[] probedClasses = Array.ConvertAll(probes, i => classes[i]);

        CheckedFeature[] byBlanks = Array.FindAll(features, BlanksSplit);
        CheckedFeature[] leaks = Array.FindAll(features, f => byBlanks.Contains(f) || LevelsSplit(f) || IsRescaling(f));
        if (leaks.Length == 0)
            return null;
        return $"Each of these features gives away the label '{label}' by itself: {Names.List(leaks.Select(f => f.Name))}. "
            + (byBlanks.Length > 0 ? $"It is enough to know whether '{byBlanks[0].Name}' is blank. " : "")
            + "If it is made from the label, or is not known when you predict, remove it from the features.";

        bool BlanksSplit(CheckedFeature feature) =>
            feature.Profile is { MissingWeight: > 0, IsAllMissing: false }
            && Sides(Array.ConvertAll(sample.Column(feature.Column), x => float.IsNaN(x) ? 1f : 0), classes)
                .Any(side => side.IsGivenAway(LeastShareInBlanks));

        // Only the smaller side counts, since a level with no cases of a rare class is ordinary.
        bool LevelsSplit(CheckedFeature feature) =>
            hasCodes && feature.Varies && LevelsOf(feature) is { } levels
            && Sides(levels, classes).Any(side => side.Rows <= side.Others && side.IsGivenAway(LeastShareInLevels));

        float[]? LevelsOf(CheckedFeature feature)
        {
            if (feature.Profile.Levels is { } levels)
                return levels.Count <= MostLevels ? sample.Column(feature.Column) : null;
            float[] probed = Array.ConvertAll(probes, i => sample[i, feature.Column]);
            if (!AreCodes(probed) || !Sides(probed, probedClasses).Any(side => side.Told >= LeastShareInProbes * side.Rows))
                return null;
            float[] values = sample.Column(feature.Column);
            return AreCodes(values) ? values : null;
        }

        // Fractions are measurements, unless there is just one for each class.
        bool AreCodes(float[] values)
        {
            float[] distinct = [.. values.Distinct().Take(MostCodes + 1)];
            return distinct.Length <= (distinct.All(x => float.IsInteger(x) || float.IsNaN(x)) ? MostCodes : codes.Length);
        }

        bool IsRescaling(CheckedFeature feature) =>
            feature is { Varies: true, IsCategorical: false }
            && Math.Min(low.Length, high.Length) >= FewestOnEachSide
            && MayOrder(sample, feature.Column, low, high)
            && Orders(sample, feature.Column);
    }

    // Evenly spaced, as the rows may be sorted.
    private static IEnumerable<int> Probes(int[] rows)
    {
        int count = Math.Min(rows.Length, ProbesOfEachClass);
        return Enumerable.Range(0, count).Select(k => rows[k * rows.Length / count]);
    }

    // Each class against the rest, and the rest against it.
    private static IEnumerable<Side> Sides(float[] values, int[] classes)
    {
        var totals = new int[classes.Max() + 1];
        Dictionary<float, int[]> counts = [];
        for (int i = 0; i < values.Length; i++)
        {
            if (!counts.TryGetValue(values[i], out int[]? byClass))
                counts[values[i]] = byClass = new int[totals.Length];
            byClass[classes[i]]++;
            totals[classes[i]]++;
        }

        foreach ((int c, int total) in totals.Index())
        {
            (int Own, int Others)[] byValue = [.. counts.Values.Select(byClass => (byClass[c], byClass.Sum() - byClass[c]))];
            yield return Side.Of(byValue, total, values.Length - total);
            yield return Side.Of(byValue.Select(value => (value.Others, value.Own)), values.Length - total, total);
        }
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
    private static bool Orders(RowTable sample, int column)
    {
        (double Least, double Most, double Squares)[] byValue = [.. sample.Column(column)
            .Zip(sample.Labels)
            .Where(row => !float.IsNaN(row.First))
            .GroupBy(row => row.First, row => row.Second)
            .OrderBy(labels => labels.Key)
            .Select(labels => (labels.Min(), labels.Max(), Squares(labels)))];
        var steps = byValue.Zip(byValue.Skip(1));
        bool rises = steps.All(step => step.First.Most <= step.Second.Least);
        bool falls = steps.All(step => step.First.Least >= step.Second.Most);
        return (rises || falls) && byValue.Sum(value => value.Squares) <= Rounding * Squares(sample.Labels);
    }

    private static double Squares(IEnumerable<double> values)
    {
        double mean = values.Average();
        return values.Sum(value => (value - mean) * (value - mean));
    }

    /// <summary>The rows of some classes.</summary>
    /// <param name="Rows">Their number.</param>
    /// <param name="Others">The number of all other rows.</param>
    /// <param name="Told">Those with a value that only these classes have.</param>
    /// <param name="Values">The number of such values.</param>
    private readonly record struct Side(int Rows, int Others, int Told = 0, int Values = 0)
    {
        public static Side Of(IEnumerable<(int Own, int Others)> byValue, int rows, int others)
        {
            // If the others are rare, they are few in every value.
            double mostStrays = Strays * Math.Min(1, (double)others / rows);
            var side = new Side(rows, others);
            int strays = 0;
            foreach ((int own, int stray) in byValue.OrderBy(value => (double)value.Others / value.Own))
            {
                strays += stray;
                if (own == 0 || strays > mostStrays * (side.Told + own))
                    break;
                side = side with { Told = side.Told + own, Values = side.Values + 1 };
            }

            return side;
        }

        public bool IsGivenAway(double leastShare)
        {
            // That so many rows, drawn at random, are all of this side. A value's first row has to be of some class.
            double chance = 1;
            for (int k = 0; k < Told - Values && chance > MostChance; k++)
                chance *= (double)(Rows - k) / (Rows + Others - k);
            return Told >= leastShare * Rows && chance <= MostChance;
        }
    }
}
