namespace Microsoft.ML.Gamsel.Bases;

/// <summary>The most knots that a feature's spline may grow to, if a label shows the need. They serve training only.</summary>
/// <param name="Values">Training values, rising from the least to the greatest.</param>
/// <param name="HasEveryValue">Whether the feature has no others.</param>
internal sealed record FineKnots(double[] Values, bool HasEveryValue)
{
    // With fewer rows to a knot, a fine curve could learn single rows or the subjects that they repeat.
    private const int RowsPerKnot = 100;
    private const int RowsPerValue = 20;

    /// <summary>Null if the rows are too few for more than the size that the feature has.</summary>
    public static FineKnots? Of(SortedValues values, long rows, int size, int mostSize)
    {
        bool hasEveryValue = values.Count <= Math.Min(mostSize + 1, rows / RowsPerValue);
        int count = hasEveryValue ? values.Count : (int)Math.Min(Math.Min(mostSize + 1, rows / RowsPerKnot), values.Count);
        if (count <= size + 1)
            return null;
        return new FineKnots(
            hasEveryValue ? [.. values.Values.ToArray().Select(x => (double)x)] : Place(values, count), hasEveryValue);
    }

    /// <summary>The pieces of a spline of about this size, on the axis of the coarse one.</summary>
    public Pieces PiecesFor(Pieces coarse, int size)
    {
        int parts = Math.Min(coarse.HasSeparateLine ? size - 1 : size, Values.Length - 1);
        IEnumerable<double> knots = Enumerable.Range(0, parts + 1).Select(k => Values[k * (Values.Length - 1) / parts]);
        return coarse with { Breaks = [.. knots.Select(x => coarse.Axis?.Map(x) ?? x).Distinct()] };
    }

    /// <summary>The knots of a curve that does not pass through the special values.</summary>
    public FineKnots Without(RepeatedValues repeated) =>
        this with { Values = [.. Values.Union([repeated.Low, repeated.High]).Except([.. repeated.SpecialValues]).Order()] };

    // A value counts by the root of its weight: knots go where rows are many, and a common value cannot take them all.
    private static double[] Place(SortedValues values, int count)
    {
        double left = 0;
        foreach (double weight in values.Weights)
            left += Math.Sqrt(weight);
        List<double> knots = [values.Minimum];
        double passed = 0;
        for (int i = 1; i < values.Count - 1 && knots.Count < count - 1; i++)
        {
            passed += Math.Sqrt(values.Weights[i - 1]);
            if (passed < left / (count - knots.Count))
                continue;
            knots.Add(values.Values[i]);
            left -= passed;
            passed = 0;
        }

        return [.. knots, values.Maximum];
    }
}
