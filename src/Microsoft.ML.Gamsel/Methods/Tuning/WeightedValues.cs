using System.Numerics.Tensors;

namespace Microsoft.ML.Gamsel.Methods.Tuning;

/// <summary>A weighted sample, for its order statistics.</summary>
internal sealed class WeightedValues
{
    // The median absolute deviation of a standard normal variable.
    private const double NormalMedianDeviation = 0.6745;

    // Taken off a level, so that rounding does not choose between two neighbouring values.
    private const double Slack = 1e-11;

    private readonly double _total;

    /// <param name="values">Are sorted in place.</param>
    /// <param name="weights">Follow them.</param>
    public WeightedValues(double[] values, double[] weights)
    {
        Array.Sort(values, weights);
        Values = values;
        Weights = weights;
        _total = TensorPrimitives.Sum<double>(weights);
    }

    /// <summary>Rising.</summary>
    public double[] Values { get; }

    public double[] Weights { get; }

    public double Median => Quantile(0.5);

    /// <summary>The least value with at least this share of the weight at or below it, or 0 if there are none.</summary>
    public double Quantile(double level)
    {
        double remaining = _total * (level - Slack);
        for (int i = 0; i < Values.Length; i++)
        {
            remaining -= Weights[i];
            if (remaining <= 0)
                return Values[i];
        }

        return Values.LastOrDefault();
    }

    /// <summary>
    /// A robust standard deviation, from the median absolute deviation. That is of the deviations that are not zero, so
    /// that a label with one common value has a scale too.
    /// </summary>
    public double Spread()
    {
        double median = Median;
        int[] others = [.. Enumerable.Range(0, Values.Length).Where(i => Values[i] != median)];
        double[] deviations = Array.ConvertAll(others, i => Math.Abs(Values[i] - median));
        return new WeightedValues(deviations, Array.ConvertAll(others, i => Weights[i])).Median / NormalMedianDeviation;
    }

    /// <summary>The weighted mean of a quantity that is known for each value.</summary>
    public double MeanOf(ReadOnlySpan<double> quantity) => TensorPrimitives.Dot(quantity, Weights) / _total;
}
