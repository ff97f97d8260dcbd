namespace Microsoft.ML.Gamsel.Reports.Charts;

internal static class ShapeExtensions
{
    // A number with no more values than the days of a week is drawn as levels are, since nothing lies between them.
    private const int MostFewValues = 7;

    /// <summary>Whether a term adds anything to a score by itself, and so has a shape to draw.</summary>
    public static bool HasOwnEffect(this ShapeFunction term) => term.Status is not (TermStatus.Zero or TermStatus.PairOnly);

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
