namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>
/// Where a numeric feature's training rows lie. Its percentiles and its histogram both give points of the distribution
/// function, and between two of those the rows are spread evenly.
/// </summary>
internal sealed class NumberSpread
{
    private const int PointsPerStretch = 16;

    // Numbers that were written with more decimals than this seldom repeat.
    private const int MostDecimals = 3;

    private readonly FeatureInfo _feature;
    private readonly float[] _percentiles;

    // A power of ten that makes every percentile whole, as it then does the other values.
    private readonly double? _scale;

    public NumberSpread(FeatureInfo feature)
    {
        _feature = feature;
        _percentiles = feature.Percentiles ?? [(float)feature.Minimum, (float)feature.Maximum];
        _scale = Enumerable.Range(0, MostDecimals + 1)
            .Select(decimals => (double?)Math.Pow(10, decimals))
            .FirstOrDefault(scale => feature.Percentiles?.All(x => Round(x, scale) == x) ?? false);
    }

    /// <summary>The numbers that are not special, with weights that are right up to a factor.</summary>
    /// <param name="share">Their share of the rows.</param>
    public IEnumerable<WeightedValue> Points(double share)
    {
        List<Stretch> stretches = Stretches();
        WeightedValue[] inRange = [.. WeightedValue.Of(_feature.SpecialValues)
            .Where(value => stretches.Any(stretch => stretch.Holds(value.X)))];
        double described = share + inRange.Sum(value => value.Weight);
        foreach (WeightedValue value in inRange)
            stretches = TakeOut(stretches, value.X, value.Weight / described);

        foreach (Stretch stretch in stretches.Where(stretch => stretch.Share > 0))
        {
            float[] points = [.. Within(stretch).Where(x => _feature.SpecialPlace(x) < 0)];
            foreach (float x in points)
                yield return new WeightedValue(x, stretch.Share / points.Length);
        }
    }

    private static float Round(double x, double? scale) => (float)(scale is double factor ? Math.Round(x * factor) / factor : x);

    // What the stretches around a value hold beyond its own share is left to those that have a width.
    private static List<Stretch> TakeOut(List<Stretch> stretches, float value, double share)
    {
        ILookup<bool, Stretch> isAround = stretches.ToLookup(stretch => stretch.Holds(value));
        Stretch[] wide = [.. isAround[true].Where(stretch => stretch.From < stretch.To && stretch.Share > 0)];
        double left = Math.Max(isAround[true].Sum(stretch => stretch.Share) - share, 0);
        double scale = left / wide.Sum(stretch => stretch.Share);
        return [.. isAround[false], .. wide.Select(stretch => stretch with { Share = stretch.Share * scale })];
    }

    private List<Stretch> Stretches()
    {
        int last = _percentiles.Length - 1;
        List<(double X, double Below)> known = [.. _percentiles.Select((x, k) => ((double)x, (double)k / last))];
        float[] bins = _feature.Histogram ?? [];
        double width = ((double)_percentiles[last] - _percentiles[0]) / bins.Length;
        double below = 0;
        for (int bin = 1; bin < bins.Length; bin++)
        {
            below += bins[bin - 1];
            known.Add((_percentiles[0] + bin * width, below));
        }

        known.Sort();
        var stretches = new List<Stretch>();
        double reached = 0;
        for (int k = 1; k < known.Count; k++)
        {
            stretches.Add(new Stretch(known[k - 1].X, known[k].X, Math.Max(known[k].Below - reached, 0)));
            reached = Math.Max(reached, known[k].Below);
        }

        return stretches;
    }

    // A value that is several percentiles reaches, on average, halfway to the next on each side.
    private IEnumerable<float> Within(Stretch stretch)
    {
        bool startsRepeated = IsRepeated(stretch.From);
        bool endsRepeated = IsRepeated(stretch.To);
        for (int k = 0; k < PointsPerStretch; k++)
        {
            double along = (k + 0.5) / PointsPerStretch;
            if (along < 0.5 ? startsRepeated : endsRepeated)
                along = Math.Round(along);
            double x = stretch.From + (stretch.To - stretch.From) * along;

            // Rounding must not leave the stretch, since its ends are known.
            float rounded = Round(x, _scale);
            double step = 1 / _scale ?? 0;
            yield return rounded < (float)stretch.From ? Round(x + step, _scale)
                : rounded > (float)stretch.To ? Round(x - step, _scale)
                : rounded;
        }
    }

    private bool IsRepeated(double x) => _percentiles.Count(percentile => percentile == x) > 1;

    private readonly record struct Stretch(double From, double To, double Share)
    {
        public bool Holds(float x) => From <= x && x <= To;
    }
}
