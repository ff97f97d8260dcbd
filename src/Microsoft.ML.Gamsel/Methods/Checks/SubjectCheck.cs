using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Methods.Checks;

/// <summary>
/// Finds rows that come from the same subject. They share the value of a many-valued feature, and either their residuals
/// are alike or the model has spent enough on such features to memorize the subjects.
/// </summary>
internal static class SubjectCheck
{
    // A feature with fewer repeated values is a setting, and a value with more of the rows is a default or a code.
    private const int FewestSubjects = 15;
    private const double LargestSubject = 0.1;

    // Subjects account for much of a table. A few rows with telling values are a matter of the feature's shape.
    private const double LeastCoverage = 0.25;

    // In standard deviations. The statistic has a long upper tail, and many features are tried.
    private const double LeastEvidence = 5;

    // Residuals must correlate this much, and raise the variance of a mean by this share, to matter.
    private const double LeastCorrelation = 0.05;
    private const double LeastInflation = 0.25;

    // A shape that the model missed makes the residuals of neighbouring values alike too; subjects do not.
    private const double MostLikeNeighbours = 0.5;

    // A feature is a trait of the subject if it changes within one under half as often as by chance. Never would be too
    // strict, since several subjects may share a value.
    private const double MostChanges = 0.5;

    // With this many degrees of freedom for each subject, the residuals no longer show the subjects' effects.
    private const double MemorizingFreedom = 0.5;

    // Ties that are too rare to show in this many rows cannot matter, and most features have none.
    private const int ProbedRows = 1024;

    /// <summary>The feature that shows the subjects best, and its values; null if none does.</summary>
    public static (CheckedFeature Feature, float[] Values)? Find(Residuals residuals)
    {
        (CheckedFeature, float[])? best = null;
        double most = 0;
        Dictionary<float, Subject> byValue = [];
        foreach ((CheckedFeature feature, float[] values) in residuals.Features)
        {
            int probed = Math.Min(values.Length, ProbedRows);
            Collect(values.AsSpan(0, probed), residuals.Values, byValue);
            if (probed - byValue.Count < FewestSubjects)
                continue;
            Collect(values, residuals.Values, byValue);
            double largest = LargestSubject * values.Length;
            Subject[] subjects = [.. byValue.Values.Where(subject => subject.Rows > 1 && subject.Rows <= largest)];
            if (subjects.Length < FewestSubjects || subjects.Sum(subject => subject.Rows) < LeastCoverage * values.Length)
                continue;

            // One feature alone may have an effect for each value, as the hour of the day has, so its own share is capped.
            double traits = FreedomOfTraits(residuals, values);
            double freedom = traits + Math.Min(residuals.FreedomOf(feature), traits);
            bool isMemorized = freedom >= MemorizingFreedom * subjects.Length;
            double evidence = Math.Max(Evidence(subjects, values, freedom), isMemorized ? LeastEvidence : 0);
            if (evidence > most)
                (best, most) = ((feature, values), evidence);
        }

        return best;
    }

    public static string Warning(CheckedFeature feature) =>
        $"Rows that share a value of '{feature.Name}' are alike in ways that its shape should not explain, as repeated "
        + "measurements of one subject, batch or place are. Taken as independent, they make the model too detailed and "
        + "its error on new subjects look too small. Set RowGroupColumnName to a column that names the subject.";

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Collect(ReadOnlySpan<float> values, double[] residuals, Dictionary<float, Subject> byValue)
    {
        byValue.Clear();
        for (int i = 0; i < values.Length; i++)
        {
            ref Subject subject = ref CollectionsMarshal.GetValueRefOrAddDefault(byValue, values[i], out bool isKnown);
            double square = residuals[i] * residuals[i];
            subject = new Subject(
                isKnown ? subject.First : i,
                subject.Rows + 1,
                subject.Sum + residuals[i],
                subject.Squares + square,
                subject.SquaredProducts + 2 * square * subject.Squares);
        }
    }

    // The sum of the products of distinct residuals of a subject, over its standard deviation if they are independent.
    // Each degree of freedom spent on traits has taken an average subject's share of that sum, which is put back.
    private static double Evidence(Subject[] subjects, float[] values, double freedom)
    {
        double ifEqual = subjects.Sum(subject => (subject.Rows - 1) * subject.Squares);
        double products = subjects.Sum(subject => subject.Sum * subject.Sum - subject.Squares);
        products += freedom * ifEqual / values.Length;
        double pairs = subjects.Sum(subject => subject.Rows * (subject.Rows - 1.0));
        double correlation = products / ifEqual;
        double evidence = products / Math.Sqrt(2 * subjects.Sum(subject => subject.SquaredProducts));
        if (!(evidence >= LeastEvidence && correlation >= Math.Max(LeastCorrelation, LeastInflation * values.Length / pairs)))
            return 0;

        Subject[] sorted = [.. subjects.OrderBy(subject => values[subject.First])];
        var neighbours = sorted.Zip(sorted.Skip(1));
        double between = neighbours.Sum(pair => pair.First.Sum * pair.Second.Sum)
            / neighbours.Sum(pair => (double)pair.First.Rows * pair.Second.Rows);
        return between < MostLikeNeighbours * products / pairs ? evidence : 0;
    }

    // The degrees of freedom of the other features that mostly stay the same when this one does.
    private static double FreedomOfTraits(Residuals residuals, float[] values)
    {
        // Each row meets a random earlier one with its value. The latest would share whatever follows the row order.
        Dictionary<float, List<int>> rowsOf = [];
        List<(int Row, int Earlier)> pairs = [];
        for (int i = 0; i < values.Length; i++)
        {
            List<int> earlier = CollectionsMarshal.GetValueRefOrAddDefault(rowsOf, values[i], out _) ??= [];
            if (earlier.Count > 0)
                pairs.Add((i, earlier[(int)(SplitMix.Hash(~(ulong)i) % (ulong)earlier.Count)]));
            earlier.Add(i);
        }

        pairs = [.. pairs.Where((_, k) => k % (1 + pairs.Count / ProbedRows) == 0)];
        int[] strangers = [.. pairs.Select(pair => (int)(SplitMix.Hash((ulong)pair.Row) % (ulong)values.Length))];
        return residuals.Features
            .Where(other => other.Values != values && residuals.FreedomOf(other.Feature) > 0 && IsTrait(other.Values))
            .Sum(other => residuals.FreedomOf(other.Feature));

        bool IsTrait(float[] other)
        {
            int changes = 0;
            int byChance = 0;
            for (int k = 0; k < strangers.Length; k++)
            {
                (int row, int earlier) = pairs[k];
                changes += other[row].Equals(other[earlier]) ? 0 : 1;
                byChance += other[row].Equals(other[strangers[k]]) ? 0 : 1;
            }

            return changes < MostChanges * byChance;
        }
    }

    // The rows with one value: the first, their number, and sums over their residuals.
    private readonly record struct Subject(int First, int Rows, double Sum, double Squares, double SquaredProducts);
}
