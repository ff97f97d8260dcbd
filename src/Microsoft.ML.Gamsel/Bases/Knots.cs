namespace Microsoft.ML.Gamsel.Bases;

/// <summary>Places a feature's knots.</summary>
internal static class Knots
{
    /// <summary>
    /// The request's own knots, or else at most <paramref name="count"/>, with both ends of the range. They rise, on
    /// the axis if there is one.
    /// </summary>
    public static double[] Place(SortedValues values, BasisRequest request, int count, Axis? axis = null)
    {
        // Two values leave a spline nothing to bend, but can be cut apart, even at the greater one.
        bool isStep = request.Kind == BasisKind.Step;
        int most = isStep ? values.Count + 1 : values.Count;
        double end = isStep ? double.BitIncrement(values.Maximum) : values.Maximum;
        if (request.Knots is { } own && request.Size > 1 && most > 2)
        {
            IEnumerable<double> inner = own.Where(knot => knot > values.Minimum && knot < end).Distinct().Order();
            return [values.Minimum, .. inner, values.Maximum];
        }

        var knots = new double[Math.Min(count, request.Size > 1 ? most : 2)];
        int parts = knots.Length - 1;
        for (int k = 0; k <= parts; k++)
        {
            if (k == 0 || k == parts || request.KnotPlacement == KnotPlacement.DistinctQuantiles)
                knots[k] = values.DistinctQuantile(k, parts, axis);
            else if (request.KnotPlacement == KnotPlacement.RowQuantiles)
                knots[k] = Map(values.RowQuantile((double)k / parts));
            else
                knots[k] = double.Lerp(Map(values.Minimum), Map(values.Maximum), (double)k / parts);
        }

        // Quantiles of rows can coincide, and far out in a compressed tail neighbouring values can round to one point.
        return axis is null && request.KnotPlacement == KnotPlacement.DistinctQuantiles ? knots : [.. knots.Distinct()];

        double Map(double x) => axis?.Map(x) ?? x;
    }
}
