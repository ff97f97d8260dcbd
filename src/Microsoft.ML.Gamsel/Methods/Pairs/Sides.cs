using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Methods.Pairs;

/// <summary>Places each feature's nodes at a few resolutions, and keeps the sides that pairs have asked for.</summary>
internal sealed class Sides(PairRows rows)
{
    /// <summary>The most knots or levels at each resolution.</summary>
    public static readonly int[] Sizes = [8, 16, 32, 64];

    /// <summary>Stands for a resolution, and gives a number only its two ends.</summary>
    public const int Line = -1;

    // Roughness is measured on a scale between ranks, which bend a straight line, and the feature's own units, in which
    // a heavy tail has all the room. This is the units' share.
    private const double UnitPower = 0.5;

    // As a share of the mean gap. A shorter one would swamp the penalty's other entries.
    private const double LeastGap = 0.2;

    private readonly Dictionary<(int Feature, int Resolution), Side> _sides = [];
    private readonly Dictionary<int, int> _distinct = [];

    public Side Of(int feature, int resolution)
    {
        // A side that has all of the feature's values cannot be finer.
        while (resolution > 0 && _distinct.TryGetValue(feature, out int count) && count <= Sizes[resolution - 1])
            resolution--;
        if (!_sides.TryGetValue((feature, resolution), out Side? side))
            _sides[(feature, resolution)] = side = Build(feature, resolution);
        return side;
    }

    /// <summary>The coarsest side. It is not kept if there are many, since a screen meets every feature.</summary>
    public Side ToScreen(int feature, bool keeps) => keeps ? Of(feature, 0) : Build(feature, 0);

    private Side Build(int feature, int resolution)
    {
        float[] column = rows.Column(feature);
        bool hasMissing = Array.Exists(column, float.IsNaN);
        FeatureInfo info = rows.Features[feature];
        (PairAxis axis, Roughness roughness) = info.Levels is { } levels
            ? OfLevels(feature, levels.Shares, Sizes[resolution], hasMissing)
            : OfNumbers(feature, column, resolution, hasMissing);
        return new Side(axis, roughness, rows, column);
    }

    // The rarest levels share the last node.
    private (PairAxis, Roughness) OfLevels(int feature, double[] shares, int size, bool hasMissing)
    {
        _distinct[feature] = shares.Length;
        var nodes = new int[shares.Length];
        foreach ((int rank, int level) in Enumerable.Range(0, shares.Length).OrderByDescending(level => shares[level]).Index())
            nodes[level] = Math.Min(rank, size - 1);
        int count = Math.Min(shares.Length, size) + (hasMissing ? 1 : 0);
        return (new PairAxis(feature, null, nodes, hasMissing, new double[count]), Roughness.OfLevels(count));
    }

    private (PairAxis, Roughness) OfNumbers(int feature, float[] column, int resolution, bool hasMissing)
    {
        float[] sorted = Array.FindAll(column, x => !float.IsNaN(x));
        RadixSort.Sort(sorted);
        List<(double Value, int Below, int Rows)> values = [];
        for (int start = 0, end = 0; start < sorted.Length; start = end)
        {
            while (end < sorted.Length && sorted[end] == sorted[start])
                end++;
            values.Add((sorted[start], start, end - start));
        }

        // A sample of the rows may hold no value at all.
        if (values.Count == 0)
            values.Add((0, 0, 1));
        _distinct[feature] = values.Count;
        var chosen = Choose(values, resolution == Line ? 2 : Sizes[resolution]);
        double[] knots = [.. chosen.Select(knot => knot.Value)];
        double[] ranks = [.. chosen.Select(knot => knot.Below + knot.Rows / 2.0)];
        int count = knots.Length + (hasMissing ? 1 : 0);
        double[] gaps = Gaps(knots, ranks, rows.Features[feature].Period);
        return (new PairAxis(feature, knots, null, hasMissing, new double[count]), Roughness.OfKnots(gaps, knots.Length, count));
    }

    // Quantiles in which a repeated value counts as the root of its rows, so that a spike does not use up the knots.
    private static List<(double Value, int Below, int Rows)> Choose(List<(double Value, int Below, int Rows)> values, int size)
    {
        if (values.Count <= size)
            return values;
        List<(double Value, int Below, int Rows)> chosen = [values[0]];
        double remaining = values.Skip(1).Sum(value => Math.Sqrt(value.Rows));
        double passed = 0;
        for (int k = 1; k < values.Count - 1 && chosen.Count < size - 1; k++)
        {
            passed += Math.Sqrt(values[k].Rows);
            if (passed < remaining / (size - chosen.Count))
                continue;
            chosen.Add(values[k]);
            remaining -= passed;
            passed = 0;
        }

        chosen.Add(values[^1]);
        return chosen;
    }

    // A cycle has no tails, and so keeps its own units.
    private static double[] Gaps(double[] knots, double[] ranks, double? period)
    {
        double power = period is null ? UnitPower : 1;
        List<double> gaps = [];
        for (int k = 1; k < knots.Length; k++)
            gaps.Add(Math.Pow(knots[k] - knots[k - 1], power) * Math.Pow(ranks[k] - ranks[k - 1], 1 - power));
        if (period is double length && knots.Length > 1)
            gaps.Add(knots[0] + length - knots[^1]);
        double total = gaps.Sum();
        return [.. gaps.Select(gap => Math.Max(gap / total, LeastGap / gaps.Count))];
    }
}
