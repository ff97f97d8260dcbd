using System.Buffers;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Terms.Bases;

/// <summary>A feature's distinct sampled values, rising, with their weights. The true extremes are always among them.</summary>
internal sealed class SortedValues : IDisposable
{
    // Sums of weights that differ by rounding alone count as equal, so that rescaled weights give the same median.
    private const double Tie = 1e-11;

    private readonly float[] _values;
    private readonly double[] _weights;
    private readonly double _rowWeight;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SortedValues(RowSample sample, int column, ColumnProfile profile)
    {
        int capacity = sample.Capacity + 3;
        (_values, _weights) = (ArrayPool<float>.Shared.Rent(capacity), ArrayPool<double>.Shared.Rent(capacity));
        (int count, double zeroWeight) = sample.Read(column, _values, _weights);
        if (_weights.AsSpan(0, count).ContainsAnyExcept(_weights[0]))
            Array.Sort(_values, _weights, 0, count);
        else
            RadixSort.Sort(_values.AsSpan(0, count));

        for (int i = 0; i < count; i++)
        {
            Weight += _weights[i];
            if (Count > 0 && _values[i] == _values[Count - 1])
                _weights[Count - 1] += _weights[i];
            else
                (_values[Count], _weights[Count++]) = (_values[i], _weights[i]);
        }

        // An extreme that the sample missed gets the weight of a typical row.
        double missed = _rowWeight = count > 0 ? Weight / count : 1;
        if (zeroWeight > 0)
            Include(0, zeroWeight);
        Include(profile.Minimum + 0f, missed);
        Include(profile.Maximum + 0f, missed);
    }

    public int Count { get; private set; }

    public double Weight { get; private set; }

    public ReadOnlySpan<float> Values => _values.AsSpan(0, Count);

    public ReadOnlySpan<double> Weights => _weights.AsSpan(0, Count);

    public double Minimum => _values[0];

    public double Maximum => _values[Count - 1];

    /// <summary>The quantile k / parts of the distinct values (R's type 7), on an axis if one is given.</summary>
    public double DistinctQuantile(int k, int parts, Axis? axis)
    {
        (long below, long remainder) = Math.DivRem((long)k * (Count - 1), parts);
        double low = axis?.Map(_values[below]) ?? _values[below];
        return remainder == 0 ? low : low + ((axis?.Map(_values[below + 1]) ?? _values[below + 1]) - low) * remainder / parts;
    }

    /// <summary>A quantile of the rows: the mean of the values over one typical row's weight, which for equal weights is R's type 7.</summary>
    public double RowQuantile(double level)
    {
        double from = level * (Weight - _rowWeight), to = from + _rowWeight, slack = Tie * Weight, below = _weights[0];
        int i = 0;
        while (below <= from + slack && i + 1 < Count)
            below += _weights[++i];
        double quantile = _values[i];
        for (; below < to - slack && i + 1 < Count; below += _weights[++i])
            quantile += ((double)_values[i + 1] - _values[i]) * (to - below) / _rowWeight;
        return quantile;
    }

    /// <summary>The weighted median, which a weight of k moves as k copies of the row do.</summary>
    public double Median()
    {
        int i = 0;
        double below = _weights[0];
        while (below < Weight * (0.5 - Tie))
            below += _weights[++i];
        return below <= Weight * (0.5 + Tie) && i + 1 < Count ? (_values[i] + (double)_values[i + 1]) / 2 : _values[i];
    }

    /// <summary>The weight of the values within a distance of a center, both rounded to singles.</summary>
    public double WeightWithin(double center, double distance)
    {
        int low = Values.BinarySearch((float)(center - distance)), high = Values.BinarySearch((float)(center + distance));
        double sum = 0;
        foreach (double weight in Weights[(low < 0 ? ~low : low)..(high < 0 ? ~high : high + 1)])
            sum += weight;
        return sum;
    }

    /// <summary>The weighted median of the distances from <paramref name="center"/> that are not zero.</summary>
    public double MedianDistanceFrom(double center)
    {
        int right = Values.BinarySearch((float)center), left;
        double total = Weight;
        if (right >= 0 && _values[right] == center)
            (total, left, right) = (total - _weights[right], right - 1, right + 1);
        else
        {
            right = right < 0 ? ~right : _values[right] < center ? right + 1 : right;
            left = right - 1;
        }

        for (double within = 0, atHalf = double.NaN; ;)
        {
            bool goLeft = right == Count || (left >= 0 && center - _values[left] <= _values[right] - center);
            int i = goLeft ? left-- : right++;
            double distance = Math.Abs(_values[i] - center);
            within += _weights[i];
            if (!double.IsNaN(atHalf))
                return (atHalf + distance) / 2;
            if (within > total * (0.5 + Tie) || (left < 0 && right == Count))
                return distance;
            if (within >= total * (0.5 - Tie))
                atHalf = distance;
        }
    }

    /// <summary>For 0 to 100 percent, the least value with that much of the weight at or below it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] Percentiles()
    {
        var percentiles = new float[101];
        double below = _weights[0];
        for (int percent = 0, i = 0; percent < 100; percent++)
        {
            while (below < Weight * (percent / 100.0 - Tie))
                below += _weights[++i];
            percentiles[percent] = _values[i];
        }

        percentiles[100] = _values[Count - 1];
        return percentiles;
    }

    /// <summary>The share of the weight in each of some equal bins from the minimum to the maximum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] Histogram(int bins)
    {
        var shares = new float[bins];
        double perUnit = Count > 1 ? bins / (Maximum - Minimum) : 0, perWeight = 1 / Weight, minimum = Minimum, sum = 0;
        for (int i = 0, bin = 0; i < Count; i++)
        {
            int next = Math.Min((int)((_values[i] - minimum) * perUnit), bins - 1);
            sum = (next == bin ? sum : 0) + _weights[i];
            shares[bin = next] = (float)(sum * perWeight);
        }

        return shares;
    }

    public void Dispose()
    {
        ArrayPool<float>.Shared.Return(_values);
        ArrayPool<double>.Shared.Return(_weights);
    }

    private void Include(float value, double weight)
    {
        int at = ~Values.BinarySearch(value);
        if (at < 0)
            return;
        Array.Copy(_values, at, _values, at + 1, Count - at);
        Array.Copy(_weights, at, _weights, at + 1, Count - at);
        (_values[at], _weights[at]) = (value, weight);
        Count++;
        Weight += weight;
    }
}
