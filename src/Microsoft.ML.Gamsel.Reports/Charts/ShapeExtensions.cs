namespace Microsoft.ML.Gamsel.Reports.Charts;

internal static class ShapeExtensions
{
    // A number with no more values than the days of a week is drawn as levels are, since nothing lies between them.
    private const int MostFewValues = 7;

    /// <summary>Whether a term adds anything to a score by itself, and so has a shape to draw.</summary>
    public static bool HasOwnEffect(this ShapeFunction term) => term.Status is not (TermStatus.Zero or TermStatus.PairOnly);

    /// <summary>Whether a numeric feature had only whole numbers, as far as the model's record of it shows.</summary>
    public static bool IsWhole(this ShapeFunction term) =>
        double.IsInteger(term.Minimum) && double.IsInteger(term.Maximum) && term.Percentiles.All(float.IsInteger);

    /// <summary>Whether a numeric feature had just two values, as a yes or no has. No row lies on the line between them.</summary>
    public static bool HasTwoValues(this ShapeFunction term) =>
        term is { Status: not TermStatus.Nonlinear, SpecialValues.Count: 0 } && term.FewValues().Length == 2;

    /// <summary>
    /// The rising values through which to draw a curve: even steps, and each knot with the singles on either side of it, so
    /// that a spike keeps its tip and a jump is upright. They pass the special values by, which are left to dots.
    /// </summary>
    public static double[] Trace(this ShapeFunction term, Scale scale, int steps, IEnumerable<double> knots)
    {
        IEnumerable<double> even = Enumerable.Range(0, steps + 1).Select(k => scale.ValueAt((double)k / steps));
        IEnumerable<double> sharp = knots
            .Select(knot => (float)knot)
            .SelectMany(knot => (double[])[float.BitDecrement(knot), knot, float.BitIncrement(knot)])
            .Where(scale.Holds);
        return [.. even.Concat(sharp).Select(OnCurve).Distinct().Order()];

        double OnCurve(double x) =>
            term.SpecialValues.Any(special => special.Value == (float)x) ? float.BitIncrement((float)x) : x;
    }

    /// <summary>The values of a numeric feature, rising, if it has only a few. Otherwise none.</summary>
    public static NamedValue[] FewValues(this ShapeFunction term)
    {
        // Percentiles alone would miss a thin tail beside one common value, which the histogram shows.
        float[] values = [.. term.Percentiles.Distinct()];
        float[] bins = [.. term.Histogram.Where(share => share > 0)];
        if (values.Length > MostFewValues || bins.Length > values.Length)
            return [];
        return [.. values.Select((value, k) => new NamedValue(term.Format(value), value, ShareOf(k)))];

        // It is known if each value has a bin to itself.
        double? ShareOf(int k) => bins.Length == values.Length ? bins[k] * (1 - term.MissingShare) : null;
    }
}
