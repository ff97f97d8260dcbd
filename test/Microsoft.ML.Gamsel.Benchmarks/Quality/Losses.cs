using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>Measures of link-scale scores against labels.</summary>
internal static class Losses
{
    /// <summary>The log-odds of a probability 1e-15 from certain, where ML.NET's log loss also stops.</summary>
    private const double LargestLogOdds = 34.5;

    /// <summary>Squared error or binomial deviance, averaged over all test rows of all splits.</summary>
    public static double Pooled(IReadOnlyList<Split> splits, IEnumerable<double[]> scores) => splits
        .Zip(scores, (split, own) => split.Test.Labels.Zip(own, (label, score) => Deviance(label, score, split.Test.IsBinary)))
        .SelectMany(losses => losses)
        .Average();

    /// <summary>The pooled loss, or null unless every split has a fit and the loss is finite.</summary>
    public static double? Pooled(IReadOnlyList<Split> splits, IReadOnlyList<Outcome?> outcomes)
    {
        double[][] scores = [.. outcomes.OfType<Outcome>().Select(outcome => outcome.Scores)];
        if (scores.Length < splits.Count)
            return null;
        double loss = Pooled(splits, scores);
        return double.IsFinite(loss) ? loss : null;
    }

    public static double Rmse(float[] targets, double[] scores) =>
        Math.Sqrt(targets.Zip(scores, (target, score) => Deviance(target, score, binary: false)).Average());

    public static double ErrorRate(AdditiveModelParameters model, Table test) =>
        test.Labels.Zip(model.Scores(test), (label, score) => (score > 0) == (label != 0) ? 0.0 : 1.0).Average();

    private static double Deviance(float label, double score, bool binary) => binary
        ? 2 * Math.Log(1 + Math.Exp(Math.Min(label != 0 ? -score : score, LargestLogOdds)))
        : (label - score) * (label - score);
}
