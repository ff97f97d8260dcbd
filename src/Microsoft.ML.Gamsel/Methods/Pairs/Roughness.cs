namespace Microsoft.ML.Gamsel.Methods.Pairs;

/// <summary>Two penalties on the values at a side's nodes, as matrices by rows. Neither charges for a constant.</summary>
internal sealed class Roughness(int nodes)
{
    /// <summary>The integral of the squared slope, or the squared distances of levels from their mean.</summary>
    public double[] Slopes { get; } = new double[nodes * nodes];

    /// <summary>The integral of the squared second derivative.</summary>
    public double[] Bends { get; } = new double[nodes * nodes];

    /// <summary>For levels, which have no order.</summary>
    public static Roughness OfLevels(int nodes)
    {
        var roughness = new Roughness(nodes);
        for (int at = 0; at < nodes * nodes; at++)
            roughness.Slopes[at] = (at / nodes == at % nodes ? 1 : 0) - 1.0 / nodes;
        return roughness;
    }

    /// <summary>For knots on a line or a circle, and perhaps a last node for missing values.</summary>
    /// <param name="gaps">From each knot to the next, adding up to 1. On a circle the last leads to the first.</param>
    /// <param name="knots">Their number.</param>
    /// <param name="nodes">One more if values are missing.</param>
    public static Roughness OfKnots(double[] gaps, int knots, int nodes)
    {
        var roughness = new Roughness(nodes);
        bool isCircle = gaps.Length == knots;
        for (int k = 0; k < gaps.Length; k++)
        {
            int next = (k + 1) % knots;
            roughness.AddSquare(roughness.Slopes, [(k, -1), (next, 1)], gaps[k]);
            if (k == 0 && !isCircle)
                continue;
            int before = (k + knots - 1) % knots;
            double left = 1 / gaps[before];
            double right = 1 / gaps[k];
            double width = (gaps[before] + gaps[k]) / 2;
            roughness.AddSquare(roughness.Bends, [(before, left), (k, -left - right), (next, right)], width);
        }

        // A missing value is expected to lie as far from the middle as the two ends do from each other.
        if (nodes > knots)
            roughness.AddSquare(roughness.Slopes, [(knots / 2, -1), (knots, 1)], variance: 1);
        return roughness;
    }

    private void AddSquare(double[] matrix, ReadOnlySpan<(int Node, double Factor)> contrast, double variance)
    {
        foreach ((int row, double down) in contrast)
        {
            foreach ((int column, double across) in contrast)
                matrix[row * nodes + column] += down * across / variance;
        }
    }
}
