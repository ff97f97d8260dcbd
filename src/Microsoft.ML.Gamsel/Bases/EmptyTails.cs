using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Bases;

/// <summary>
/// Ends a feature's range before a long, sparse tail whose labels are all 0. Under a log link such rows object to no fall
/// however steep, so a modest slope in the bulk would reach a factor of 1e-10 at the far end.
/// </summary>
internal static class EmptyTails
{
    // A tail is sparse if it has at most this percentage of the weight. More zeros than that are evidence.
    private const int SparsePercent = 1;

    // And it is long if it ends this many times as far from the median as it starts.
    private const double Long = 2;

    /// <summary>The basis with the shorter range, if there is such a tail. The values are moved into that range.</summary>
    public static FeatureBasis Cut(FeatureBasis basis, SortedValues values, RowSample sample, int column)
    {
        float[] percentiles = values.Percentiles();
        (float Low, float High) zeros = sample.Range(column, isPositive: false, values.Minimum, values.Maximum);
        (float Low, float High) positive = sample.Range(column, isPositive: true, values.Minimum, values.Maximum);
        float[] kept =
        [
            percentiles[SparsePercent],
            percentiles[100 - SparsePercent],
            .. basis.Repeated?.Values.Where(x => x >= values.Minimum && x <= values.Maximum) ?? [],
        ];
        float low = Math.Min(kept.Min(), positive.Low);
        float high = Math.Max(kept.Max(), positive.High);
        double median = percentiles[50];
        bool cutsLow = low < median && median - zeros.Low > Long * (median - low);
        bool cutsHigh = high > median && zeros.High - median > Long * (high - median);
        if (!cutsLow && !cutsHigh)
            return basis;

        values.Clamp(cutsLow ? low : (float)values.Minimum, cutsHigh ? high : (float)values.Maximum);
        return basis with
        {
            Minimum = values.Minimum,
            Maximum = values.Maximum,
            IsCut = true,
            Repeated = basis.Repeated?.Within(values.Minimum, values.Maximum),
        };
    }
}
