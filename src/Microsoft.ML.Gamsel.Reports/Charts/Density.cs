namespace Microsoft.ML.Gamsel.Reports.Charts;

/// <summary>The bars under a curve, which show where the training rows lie.</summary>
internal static class Density
{
    /// <summary>The tallest bar, as a share of the plot's height.</summary>
    public const double Height = 0.14;

    // Even the lowest bar stays visible.
    private const double LowestBar = 0.01;

    private const int Bins = 32;

    /// <summary>The heights of bars of equal width along a feature's axis. None if the model has no record.</summary>
    public static double[] Bars(ShapeFunction term, Scale scale)
    {
        double[] shares = Shares(term, scale);
        double most = shares.DefaultIfEmpty().Max();
        return most > 0 ? [.. shares.Select(share => share > 0 ? Math.Max(Height * Math.Sqrt(share / most), LowestBar) : 0)] : [];
    }

    private static double[] Shares(ShapeFunction term, Scale scale)
    {
        if (scale.IsCompressed)
            return OfPercentiles(term, scale);

        // With more bins than whole numbers, the empty bins would look like gaps in the data. Each number gets the half
        // unit on either side of it instead.
        IReadOnlyList<float> bins = term.Histogram;
        if (!scale.IsWhole || scale.Length >= bins.Count || term.FewValues().Length > 0)
            return [.. bins.Select(share => (double)share)];
        return [.. Enumerable.Range(0, 2 * (int)scale.Length)
            .Select(half => (half + 1) / 2)
            .Select(units => bins[Math.Min((int)(units * (bins.Count / scale.Length)), bins.Count - 1)])];
    }

    // The histogram's equal bins say little on a compressed axis, where the percentiles are spread over new ones instead.
    private static double[] OfPercentiles(ShapeFunction term, Scale scale)
    {
        var shares = new double[Bins];
        double lastBin = Bins - 1e-6;
        double[] edges = [.. term.Percentiles.Select(value => Math.Clamp(scale.Place(value) * Bins, 0, lastBin))];
        foreach ((double from, double to) in edges.Zip(edges.Skip(1)))
        {
            for (int bin = (int)from; bin <= (int)to; bin++)
                shares[bin] += to > from ? (Math.Min(to, bin + 1) - Math.Max(from, bin)) / (to - from) : 1;
        }

        return shares;
    }
}
