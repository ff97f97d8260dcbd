using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Bases;

/// <summary>
/// A feature's distinct sampled values, rising, with their weights. The true extremes are always among them.
/// </summary>
internal sealed class SortedValues : IDisposable
{
    // Sums of weights that differ by rounding alone count as equal, so that rescaled weights give the same median.
    private const double Tie = 1e-11;

    private readonly float[] _values;
    private readonly double[] _weights;
    private readonly int[] _rows;
    private readonly double _rowWeight;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SortedValues(RowSample sample, int column, ColumnProfile profile)
    {
        // With room for zero and the two extremes.
        int capacity = sample.Capacity + 3;
        _values = ArrayPool<float>.Shared.Rent(capacity);
        _weights = ArrayPool<double>.Shared.Rent(capacity);
        _rows = ArrayPool<int>.Shared.Rent(capacity);
        (int count, double zeroWeight) = sample.Read(column, _values, _weights);
        if (_weights.AsSpan(0, count).ContainsAnyExcept(_weights[0]))
            Array.Sort(_values, _weights, 0, count);
        else
            RadixSort.Sort(_values.AsSpan(0, count));

        for (int i = 0; i < count; i++)
        {
            Weight += _weights[i];
            if (Count > 0 && _values[i] == _values[Count - 1])
            {
                _weights[Count - 1] += _weights[i];
                _rows[Count - 1]++;
                continue;
            }

            _values[Count] = _values[i];
            _weights[Count] = _weights[i];
            _rows[Count] = 1;
            Count++;
        }

        _rowWeight = count > 0 ? Weight / count : 1;
        if (zeroWeight > 0)
            Include(0, zeroWeight);

        // An extreme that the sample missed gets the weight of a typical row.
        Include(profile.Minimum + 0f, _rowWeight);
        Include(profile.Maximum + 0f, _rowWeight);
    }

    public int Count { get; private set; }

    public double Weight { get; private set; }

    public ReadOnlySpan<float> Values => _values.AsSpan(0, Count);

    public ReadOnlySpan<double> Weights => _weights.AsSpan(0, Count);

    /// <summary>How many rows have each value. Those of 0 are estimated from their weight.</summary>
    public ReadOnlySpan<int> Rows => _rows.AsSpan(0, Count);

    public double Minimum => _values[0];

    public double Maximum => _values[Count - 1];

    /// <summary>The quantile k / parts of the distinct values (R's type 7), on an axis if one is given.</summary>
    public double DistinctQuantile(int k, int parts, Axis? axis)
    {
        (long below, long remainder) = Math.DivRem((long)k * (Count - 1), parts);
        double low = axis?.Map(_values[below]) ?? _values[below];
        if (remainder == 0)
            return low;
        double high = axis?.Map(_values[below + 1]) ?? _values[below + 1];
        return low + (high - low) * remainder / parts;
    }

    /// <summary>
    /// A quantile of the rows: the mean of the values over one typical row's weight, which for equal weights is R's
    /// type 7.
    /// </summary>
    public double RowQuantile(double level)
    {
        double from = level * (Weight - _rowWeight);
        double to = from + _rowWeight;
        double slack = Tie * Weight;
        double below = _weights[0];
        int i = 0;
        while (below <= from + slack && i + 1 < Count)
        {
            i++;
            below += _weights[i];
        }

        double quantile = _values[i];
        while (below < to - slack && i + 1 < Count)
        {
            quantile += ((double)_values[i + 1] - _values[i]) * (to - below) / _rowWeight;
            i++;
            below += _weights[i];
        }

        return quantile;
    }

    /// <summary>The weighted median, which a weight of k moves as k copies of the row do.</summary>
    public double Median()
    {
        int i = 0;
        double below = _weights[0];
        while (below < Weight * (0.5 - Tie))
        {
            i++;
            below += _weights[i];
        }

        bool isBetweenTwo = below <= Weight * (0.5 + Tie) && i + 1 < Count;
        return isBetweenTwo ? (_values[i] + (double)_values[i + 1]) / 2 : _values[i];
    }

    /// <summary>The weight of the values within a distance of a center, both rounded to singles.</summary>
    public double WeightWithin(double center, double distance)
    {
        int low = Values.BinarySearch((float)(center - distance));
        int high = Values.BinarySearch((float)(center + distance));
        int first = low < 0 ? ~low : low;
        int end = high < 0 ? ~high : high + 1;
        double sum = 0;
        foreach (double weight in Weights[first..end])
            sum += weight;
        return sum;
    }

    /// <summary>The weighted median of the distances from <paramref name="center"/> that are not zero.</summary>
    public double MedianDistanceFrom(double center)
    {
        // The nearest values on each side, and the weight of all but the center itself.
        int found = Values.BinarySearch((float)center);
        int right = found < 0 ? ~found : found;
        int left = right - 1;
        double total = Weight;
        if (found >= 0 && _values[found] == center)
        {
            total -= _weights[found];
            right++;
        }
        else if (found >= 0 && _values[found] < center)
        {
            left++;
            right++;
        }

        double within = 0;
        double atHalf = double.NaN;
        while (true)
        {
            bool goLeft = right == Count || (left >= 0 && center - _values[left] <= _values[right] - center);
            int i = goLeft ? left : right;
            if (goLeft)
                left--;
            else
                right++;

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
        int i = 0;
        for (int percent = 0; percent < 100; percent++)
        {
            while (below < Weight * (percent / 100.0 - Tie))
            {
                i++;
                below += _weights[i];
            }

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
        double perUnit = Count > 1 ? bins / (Maximum - Minimum) : 0;
        double perWeight = 1 / Weight;
        double minimum = Minimum;
        double sum = 0;
        int bin = 0;
        for (int i = 0; i < Count; i++)
        {
            int next = Math.Min((int)((_values[i] - minimum) * perUnit), bins - 1);
            sum = (next == bin ? sum : 0) + _weights[i];
            bin = next;
            shares[bin] = (float)(sum * perWeight);
        }

        return shares;
    }

    /// <summary>Moves the values beyond two of them onto those two.</summary>
    public void Clamp(float low, float high)
    {
        int first = Values.BinarySearch(low);
        int last = Values.BinarySearch(high);
        _weights[first] = TensorPrimitives.Sum(Weights[..(first + 1)]);
        _weights[last] = TensorPrimitives.Sum(Weights[last..]);
        _rows[first] = TensorPrimitives.Sum(Rows[..(first + 1)]);
        _rows[last] = TensorPrimitives.Sum(Rows[last..]);
        Trim(first, Count - 1 - last);
    }

    /// <summary>Removes so many values from each end.</summary>
    public void Trim(int below, int above)
    {
        if (below + above == 0)
            return;
        Count -= below + above;
        Array.Copy(_values, below, _values, 0, Count);
        Array.Copy(_weights, below, _weights, 0, Count);
        Array.Copy(_rows, below, _rows, 0, Count);
        Weight = TensorPrimitives.Sum(Weights);
    }

    public void Dispose()
    {
        ArrayPool<int>.Shared.Return(_rows);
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
        Array.Copy(_rows, at, _rows, at + 1, Count - at);
        _rows[at] = (int)Math.Clamp(Math.Round(weight / _rowWeight), 1, _rows.Length);
        _values[at] = value;
        _weights[at] = weight;
        Count++;
        Weight += weight;
    }
}
