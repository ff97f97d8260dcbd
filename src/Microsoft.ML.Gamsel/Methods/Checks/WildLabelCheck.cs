using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;
using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Methods.Checks;

/// <summary>Labels that lie apart from all others: a code in many rows, or a few that make up most of the variance.</summary>
/// <param name="Value">The commonest code, or else the farthest label.</param>
/// <param name="Least">The least of the other labels.</param>
/// <param name="Most">The greatest of the other labels.</param>
/// <param name="Share">A code's share of the rows, or else the wild labels' share of the variance.</param>
/// <param name="IsCode">Whether the value is repeated as no measurement would be.</param>
internal sealed record WildLabelCheck(double Value, double Least, double Most, double Share, bool IsCode = false)
{
    // More labels than this are a part of the distribution.
    private const double MostRows = 0.05;
    private const int FewestOthers = 10;

    // Wild labels are this many times as far from the median as any other. A log link expects a long tail.
    private const double Gap = 4;
    private const double GapOnLogLink = 10;

    // With less, they do not even double the noise.
    private const double LeastShare = 0.5;

    // With fewer rows, a value may be copies of one row, or a cap that a thin tail seldom reaches.
    private const int FewestCodeRows = 5;
    private const double LeastCodeShare = 0.01;

    // Surveys have a few codes side by side, such as 97, 98 and 99.
    private const int MostCodesAtAnEnd = 3;

    // A label of few values has gaps anyway. That before a code is this many times their mean.
    private const double CodeGap = 10;

    /// <summary>Null if there are none. A robust loss bears a few wild labels, but not a code in many rows.</summary>
    public static WildLabelCheck? Find(RowTable sample, LabelProfile all, Family family) => family is RobustFamily
        ? FindCode(sample.Labels, MostRows)
        : FindCode(sample.Labels, LeastCodeShare) ?? FindFew(sample, all, family.Link);

    /// <summary>Null if the features or the offsets explain a few labels, as a large exposure does a large count.</summary>
    public string? Warning(string label, Estimate estimate, FitProblem problem)
    {
        bool isPlain = problem.Family.Link == LinkFunction.Identity;
        string value = Invariant($"The label '{label}' has the value {(float)Value}, ");
        string others = Invariant($"while nearly all others lie from {Least:G4} to {Most:G4}. ");

        // The features often explain a code, since they are missing in the same rows.
        if (IsCode)
        {
            return value + Invariant($"in {100 * Share:F0}% of its rows, ") + others
                + "If it is a code, such as for no reading, make it NaN, so that those rows are skipped"
                + (isPlain && Share <= MostRows ? "; otherwise set Family to Huber." : ".");
        }

        double harm = Share * estimate.NullLoss;
        if (problem.Data.Profile.HasOffsets)
        {
            // The null model has the offsets too, so its loss may hold nothing of these labels.
            LabelProfile all = problem.Data.Profile.Labels;
            Span<double> loss = [0];
            problem.Family.Evaluate([Value], [isPlain ? all.Mean : Math.Log(all.Mean)], loss, new double[1]);
            harm = Math.Max(harm, loss[0] / all.Rows);
        }

        if (estimate.Model.Loss < LeastShare * harm)
            return null;
        return value + others
            + Invariant($"Such values make up {100 * Share:F0}% of its variance, and can hide every effect. ")
            + "If they are errors or codes, correct them or make them NaN"
            + (isPlain ? "; otherwise set Family to Huber." : ".");
    }

    // Takes a few values off each end, as many as lie apart from those that are left.
    private static WildLabelCheck? FindCode(double[] labels, double leastShare)
    {
        (double Value, int Rows)[] values = Tally(labels);
        double fewestRows = Math.Max(FewestCodeRows, leastShare * labels.Length);
        IEnumerable<int> counts = Enumerable.Range(0, MostCodesAtAnEnd + 1);
        return counts
            .SelectMany(_ => counts, (below, above) => 2 * (below + above) < values.Length ? Without(below, above) : null)
            .OfType<WildLabelCheck>()
            .MinBy(code => code.Most - code.Least);

        WildLabelCheck? Without(int below, int above)
        {
            (double Value, int Rows)[] low = values[..below];
            (double Value, int Rows)[] high = values[^above..];
            (double Value, int Rows)[] apart = [.. low, .. high];
            if (apart.Length == 0 || labels.Length - apart.Sum(value => value.Rows) < FewestOthers)
                return null;

            double least = values[below].Value;
            double most = values[^(above + 1)].Value;
            double gap = CodeGap * (most - least) / (values.Length - apart.Length - 1);

            // A code is farther from the others than they spread, or is a whole number below 0 where none of them is.
            // One at 0, or between 0 and the others, is an amount: no claim, or the least fee.
            double far = Math.Max(gap, most - least);
            bool LiesBelow(double value) => value < 0 && least - value >= (least >= 0 && double.IsInteger(value) ? gap : far);
            bool LiesAbove(double value) => value > 0 && value - most >= far;
            bool AreCodes((double Value, int Rows)[] end, Func<double, bool> liesApart) =>
                end.Length == 0 || (end.All(value => liesApart(value.Value)) && end.Any(value => value.Rows >= fewestRows));
            if (!AreCodes(low, LiesBelow) || !AreCodes(high, LiesAbove))
                return null;

            (double code, int rows) = apart.MaxBy(value => value.Rows);
            return new WildLabelCheck(code, least, most, (double)rows / labels.Length, IsCode: true);
        }
    }

    // The different labels in order, with their rows.
    private static (double Value, int Rows)[] Tally(double[] labels)
    {
        double[] sorted = [.. labels];
        Array.Sort(sorted);
        List<(double Value, int Rows)> values = [];
        for (int first = 0, i = 1; i <= sorted.Length; i++)
        {
            if (i < sorted.Length && sorted[i] == sorted[first])
                continue;
            values.Add((sorted[first], i - first));
            first = i;
        }

        return [.. values];
    }

    private static WildLabelCheck? FindFew(RowTable sample, LabelProfile all, LinkFunction link)
    {
        // Most labels spread over their range, which is seen without sorting.
        double reach = Math.Max(all.Maximum - all.Mean, all.Mean - all.Minimum) / (Gap - 1);
        if (sample.Labels.Count(label => Math.Abs(label - all.Mean) > reach) > Math.Max(MostRows * sample.Count, 1))
            return null;

        // A sample may have missed the extremes.
        double median = sample.Labels.Order().ElementAt(sample.Count / 2);
        double[] missed = [.. new[] { all.Minimum, all.Maximum }.Except(sample.Labels)];
        double[] labels = [.. sample.Labels.Concat(missed).Where(label => label != median).OrderByDescending(Distance)];
        double gap = link == LinkFunction.Identity ? Gap : GapOnLogLink;
        int wild = Math.Min(Math.Max((int)(MostRows * labels.Length), 1), labels.Length - FewestOthers);
        while (wild > 0 && Distance(labels[wild - 1]) < gap * Distance(labels[wild]))
            wild--;
        if (wild <= 0)
            return null;

        var others = new LabelProfile(classCount: 0);
        foreach (int i in Enumerable.Range(0, sample.Count).Where(i => Distance(sample.Labels[i]) <= Distance(labels[wild])))
            others.Add(sample.Labels[i], sample.WeightOf(i), offset: 0);
        double share = 1 - Math.Pow(others.StandardDeviation / all.StandardDeviation, 2);
        return share >= LeastShare ? new WildLabelCheck(labels[0], others.Minimum, others.Maximum, share) : null;

        double Distance(double label) => Math.Abs(label - median);
    }
}
