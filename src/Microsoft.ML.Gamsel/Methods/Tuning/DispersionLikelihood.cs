using MathNet.Numerics;
using MathNet.Numerics.RootFinding;
using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Methods.Tuning;

/// <summary>The negative binomial's mean log likelihood as a function of the dispersion, 1 / theta, at fixed means.</summary>
internal sealed class DispersionLikelihood
{
    // A dispersion that adds less than this share to a typical count's variance is taken as none.
    private const double Negligible = 1e-3;

    // Beyond this a sample holds nothing but zeros and a stray count.
    private const double LargestDispersion = 1e6;

    // Of the dispersion's logarithm.
    private const double Accuracy = 1e-10;
    private const int MostSteps = 100;

    // From here on, the series below is exact to rounding.
    private const double LargeArgument = 1000;

    private readonly double[] _labels;
    private readonly double[] _means;
    private readonly double[] _shares;

    // Counts repeat, and the digamma function is slow.
    private readonly (double Label, double Share)[] _distinct;

    public DispersionLikelihood(ScoredRows rows)
    {
        double weight = rows.Weights.Sum();
        _labels = rows.Labels;
        _means = Array.ConvertAll(rows.Scores, new Tweedie(1).Mean);
        _shares = Array.ConvertAll(rows.Weights, own => own / weight);
        _distinct = [.. _labels.Zip(_shares)
            .AggregateBy(row => row.First, 0.0, (sum, row) => sum + row.Second)
            .Select(count => (count.Key, count.Value))];
    }

    /// <summary>The most likely dispersion, or 0 if the counts vary no more than Poisson counts.</summary>
    public double Maximize()
    {
        // The mean of the row that a counted event is in.
        double typical = _means.Zip(_shares, (mean, share) => share * mean * mean).Sum()
            / _means.Zip(_shares, (mean, share) => share * mean).Sum();
        double least = Negligible / typical;
        if (!(least < LargestDispersion && Slope(least) > 0))
            return 0;
        if (Slope(LargestDispersion) >= 0)
            return LargestDispersion;

        // Only rounding can keep the search from its accuracy, and its last point is then as good.
        Brent.TryFindRoot(SlopeInLog, Math.Log(least), Math.Log(LargestDispersion), Accuracy, MostSteps, out double root);
        return Math.Exp(root);

        double SlopeInLog(double log) => Slope(Math.Exp(log)) * Math.Exp(log);
    }

    /// <summary>The derivative at a positive dispersion.</summary>
    public double Slope(double dispersion)
    {
        // The derivative in theta, in two parts that are each as small as their sum when theta is large.
        double theta = 1 / dispersion;
        double sum = _distinct.Sum(count => count.Share * (DigammaLessLog(count.Label + theta) - DigammaLessLog(theta)));
        for (int i = 0; i < _labels.Length; i++)
        {
            double total = _means[i] + theta;
            double excess = (_labels[i] - _means[i]) / total;
            sum += _shares[i] * (Logarithm.Of((_labels[i] + theta) / total, excess) - excess);
        }

        return -theta * theta * sum;
    }

    private static double DigammaLessLog(double x) => x < LargeArgument
        ? SpecialFunctions.DiGamma(x) - Math.Log(x)
        : -1 / (2 * x) - 1 / (12 * x * x) + 1 / (120 * x * x * x * x);
}
