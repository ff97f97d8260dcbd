namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>
/// A feature's training rows, as well as the model knows them: weighted points whose weights add up to 1. Those of levels,
/// special values and a missing value are exact, and those of other numbers come from <see cref="NumberSpread"/>.
/// </summary>
internal sealed class TrainingValues
{
    // Newton's method needs under ten, unless a step is cut short to change no weight by more than a factor of e.
    private const int MostTilts = 40;

    // Of the term's mean square, or its square: less is rounding, and no guide to the weights.
    private const double LeastVariance = 1e-10;

    private readonly FeatureInfo _feature;
    private readonly WeightedValue[] _spread;

    public TrainingValues(FeatureInfo feature, TermEffect term)
    {
        _feature = feature;
        LevelBasis? counted = feature.Levels ?? feature.SpecialValues;
        WeightedValue[] exact = [new(float.NaN, feature.MissingShare), .. WeightedValue.Of(counted)];
        double rest = 1 - exact.Sum(point => point.Weight);
        WeightedValue[] others = feature.Levels is null && rest > 0 ? [.. new NumberSpread(feature).Points(rest)] : [];
        _spread = Calibrate(Rescale(others, rest), exact, term);
        Points = [.. exact.Concat(_spread).Where(point => point.Weight > 0)];
    }

    public WeightedValue[] Points { get; }

    /// <summary>False for a number of which the model holds only the range.</summary>
    public bool IsKnown => _feature.Percentiles is not null || _feature.Minimum == _feature.Maximum;

    public double Mean(Func<float, double> value) => Sum(Points, value);

    /// <summary>A term's mean over some numbers; null if no row has one of them.</summary>
    public double? MeanWhere(Func<float, bool> holds, TermEffect term)
    {
        WeightedValue[] held = [.. Points.Where(point => !float.IsNaN(point.X) && holds(point.X))];
        return held.Length > 0 ? Sum(Rescale(held, 1), x => term.Evaluate(_feature, x)) : null;
    }

    /// <summary>The slope of the least-squares line through a term, special values aside.</summary>
    public double Trend(TermEffect term)
    {
        double center = Sum(Rescale(_spread, 1), x => x);
        double squares = Sum(_spread, x => (x - center) * (x - center));
        bool varies = squares > 0 && _feature.Minimum < _feature.Maximum;
        return varies ? Sum(_spread, x => (x - center) * term.Evaluate(_feature, x)) / squares : 0;
    }

    private static double Sum(WeightedValue[] points, Func<float, double> value) =>
        points.Sum(point => point.Weight * value(point.X));

    private static WeightedValue[] Rescale(WeightedValue[] points, double total)
    {
        double scale = total / Sum(points, _ => 1);
        return Array.ConvertAll(points, point => point with { Weight = point.Weight * scale });
    }

    // The model knows the term's mean and variance exactly, so the weights are tilted until they give both (raking, as in
    // Deville and Särndal, 1992). That corrects a long tail, about which one percentile says little.
    private WeightedValue[] Calibrate(WeightedValue[] points, WeightedValue[] exact, TermEffect term)
    {
        if (term.Importance == 0 || points.Length == 0)
            return points;

        double total = Sum(points, _ => 1);
        double wantedMean = -Sum(exact, Standardized) / total;
        double wantedSquare = (1 - Sum(exact, x => Standardized(x) * Standardized(x))) / total;
        double[] z = Array.ConvertAll(points, point => Standardized(point.X));
        double[] weights = Array.ConvertAll(points, point => point.Weight / total);
        for (int tilt = 0; tilt < MostTilts; tilt++)
            weights = Tilt(weights, z, wantedMean, wantedSquare);
        return [.. points.Zip(weights, (point, weight) => point with { Weight = weight * total })];

        double Standardized(float x) => (term.Evaluate(_feature, x) - (term.Edit?.Mean ?? 0)) / term.Importance;
    }

    // One step of Newton's method, along the values and along the part of their squares that is uncorrelated with them.
    private static double[] Tilt(double[] weights, double[] z, double wantedMean, double wantedSquare)
    {
        double mean = Average(v => v);
        double variance = Average(v => (v - mean) * (v - mean));
        if (variance < LeastVariance)
            return weights;

        double square = Average(v => v * v);
        double slope = Average(v => (v - mean) * v * v) / variance;
        double bendVariance = Average(v => Bend(v, v * v) * Bend(v, v * v));
        double alongValues = (wantedMean - mean) / variance;
        double alongBend = bendVariance < LeastVariance ? 0 : Bend(wantedMean, wantedSquare) / bendVariance;
        IEnumerable<double> factors = z.Select(v => Factor(alongValues * (v - mean) + alongBend * Bend(v, v * v)));
        double[] tilted = [.. weights.Zip(factors, (weight, factor) => weight * factor)];
        double sum = tilted.Sum();
        return Array.ConvertAll(tilted, weight => weight / sum);

        double Average(Func<double, double> of) => weights.Zip(z, (weight, v) => weight * of(v)).Sum();

        double Bend(double value, double itsSquare) => itsSquare - square - slope * (value - mean);

        static double Factor(double logarithm) => Math.Exp(Math.Max(-1, Math.Min(logarithm, 1)));
    }
}

/// <summary>A value of a feature, and its share of the training weight.</summary>
internal readonly record struct WeightedValue(float X, double Weight)
{
    public static IEnumerable<WeightedValue> Of(LevelBasis? counted) =>
        counted?.Values.Zip(counted.Shares, (x, share) => new WeightedValue(x, share)) ?? [];
}
