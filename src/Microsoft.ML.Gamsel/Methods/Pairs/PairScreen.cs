using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Methods.Pairs;

/// <summary>
/// Ranks every pair from a few cross products: those of each feature's smoothest functions with all the others', weighted by
/// the residuals. A product of two such functions is an interaction, and its sum is a score test of it.
/// </summary>
internal sealed class PairScreen
{
    /// <summary>The most features. Their functions share <see cref="MostColumns"/>, two to each at least.</summary>
    public const int MostFeatures = MostColumns / 2;

    // Three matrices of this order take 200 MB in single precision.
    private const int MostColumns = 4000;
    private const int MostFunctions = 4;

    // The functions' values in the screened rows take at most this, and so there may be fewer of those than of all rows.
    private const long MostBytes = 256L << 20;
    private const int MostRows = 50_000;

    // With more features than this, most of their sides will never be in a pair.
    private const int MostKeptSides = 100;

    private readonly PairRows _rows;
    private readonly int[] _features;
    private readonly Workers _workers;
    private readonly int _functions;
    private readonly int[] _screened;

    // By screened row, and then by feature and function.
    private readonly float[] _values;

    public PairScreen(PairRows rows, Sides sides, int[] features, Workers workers)
    {
        _rows = rows;
        _features = features;
        _workers = workers;
        _functions = Math.Min(MostColumns / Math.Max(features.Length, 1), MostFunctions);
        int count = (int)Math.Min(Math.Min(rows.Count, MostRows), MostBytes / sizeof(float) / Math.Max(Columns, 1));
        _screened = [.. Enumerable.Range(0, count).Select(k => (int)((long)k * rows.Count / count))];
        _values = new float[count * Columns];
        foreach ((int j, int feature) in features.Index())
        {
            workers.CheckAlive();
            Side side = sides.ToScreen(feature, keeps: features.Length <= MostKeptSides);
            for (int k = 0; k < Math.Min(_functions, side.Count - 1); k++)
            {
                ReadOnlySpan<double> function = side.Penalty(0).Function(k + 1);
                for (int i = 0; i < count; i++)
                    _values[i * Columns + j * _functions + k] = (float)side.At(function, _screened[i]);
            }
        }
    }

    private int Columns => _features.Length * _functions;

    /// <summary>The best of the wanted pairs at the rows' residuals, best first.</summary>
    public FeaturePair[] Rank(int count, Func<FeaturePair, bool> isWanted)
    {
        // An accumulator takes squares, so the residuals of each sign have their own.
        GramAccumulator[] sums = [.. Enumerable.Range(0, 3).Select(_ => GramAccumulator.Create(single: true))];
        double largest = _screened.Max(row => Math.Abs(_rows.Residuals[row]));
        _workers.For(sums.Length, k => Accumulate(sums[k], isSquared: k == 2, perUnit: (k == 1 ? -1 : 1) / largest));

        var best = new PriorityQueue<FeaturePair, double>();
        double[][] lines = [.. sums.Select(_ => new double[_functions * Columns])];
        for (int first = 0; first < _features.Length; first++)
        {
            _workers.CheckAlive();
            foreach ((GramAccumulator sum, double[] line) in sums.Zip(lines))
            {
                Array.Clear(line);
                for (int k = 0; k < _functions; k++)
                    sum.AddRowTo(first * _functions + k, line.AsSpan(k * Columns));
            }

            for (int second = first + 1; second < _features.Length; second++)
            {
                var pair = FeaturePair.Of(_features[first], _features[second]);
                if (isWanted(pair))
                    best.Enqueue(pair, Score(lines[0], lines[1], lines[2], second));
                if (best.Count > count)
                    best.Dequeue();
            }
        }

        return [.. best.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element)];
    }

    private void Accumulate(GramAccumulator sum, bool isSquared, double perUnit)
    {
        var row = new double[Columns + GramAccumulator.RowSlack];
        sum.Reset(Columns, 0);
        for (int i = 0; i < _screened.Length; i++)
        {
            double residual = _rows.Residuals[_screened[i]] * perUnit;
            if (!isSquared && !(residual > 0))
                continue;
            _workers.CheckAlive();
            ReadOnlySpan<float> values = _values.AsSpan(i * Columns, Columns);
            for (int k = 0; k < values.Length; k++)
                row[k] = isSquared ? values[k] * values[k] : values[k];
            sum.Add(row, isSquared ? Math.Abs(residual) : Math.Sqrt(residual));
        }

        sum.Flush();
    }

    // Fan's adaptive Neyman statistic: the largest standardized chi-square of the smoothest few products.
    private double Score(double[] positive, double[] negative, double[] variances, int second)
    {
        double best = double.NegativeInfinity;
        double excess = 0;
        int count = 0;
        for (int order = 0; order < _functions; order++)
        {
            for (int k = 0; k <= 2 * order; k++)
            {
                int at = Math.Min(k, order) * Columns + second * _functions + Math.Min(2 * order - k, order);
                if (!(variances[at] > 0))
                    continue;
                double sum = positive[at] - negative[at];
                excess += sum * sum / variances[at] - 1;
                count++;
            }

            best = count > 0 ? Math.Max(best, excess / Math.Sqrt(2 * count)) : best;
        }

        return best;
    }
}
