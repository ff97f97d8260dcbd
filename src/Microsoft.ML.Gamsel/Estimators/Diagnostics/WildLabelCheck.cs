using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;
using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Estimators.Diagnostics;

/// <summary>A few labels that lie far beyond all others, and make up most of the label's variance.</summary>
/// <param name="Value">The farthest.</param>
/// <param name="Least">The least of the other labels.</param>
/// <param name="Most">The greatest of the other labels.</param>
/// <param name="Share">The wild labels' share of the variance.</param>
internal sealed record WildLabelCheck(double Value, double Least, double Most, double Share)
{
    // More labels than this are a part of the distribution.
    private const double MostRows = 0.05;
    private const int FewestOthers = 10;

    // Wild labels are this many times as far from the median as any other. A log link expects a long tail.
    private const double Gap = 4;
    private const double GapOnLogLink = 10;

    // With less, they do not even double the noise.
    private const double LeastShare = 0.5;

    /// <summary>Null if there are none.</summary>
    public static WildLabelCheck? Find(RowTable sample, LabelProfile all, LinkFunction link)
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

    /// <summary>Null if the features or the offsets explain the labels, as a large exposure does a large count.</summary>
    public string? Warning(string label, Estimate estimate, FitProblem problem)
    {
        bool isPlain = problem.Family.Link == LinkFunction.Identity;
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
        return Invariant($"The label '{label}' has the value {(float)Value}, while nearly all others lie from {Least:G4} to ")
            + Invariant($"{Most:G4}. Such values make up {100 * Share:F0}% of its variance, and can hide every effect. ")
            + "If they are errors or codes, correct them or make them NaN"
            + (isPlain ? "; otherwise set Family to Huber." : ".");
    }
}
