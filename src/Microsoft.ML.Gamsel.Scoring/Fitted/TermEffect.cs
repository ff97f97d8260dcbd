namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>One term that is not zero. A numeric one is Intercept + Slope x + Curve(x).</summary>
/// <param name="Feature">Its index.</param>
/// <param name="DegreesOfFreedom">Its effective degrees of freedom.</param>
/// <param name="Importance">Its root mean square over the training rows.</param>
/// <param name="Trend">The slope of the least-squares line through it.</param>
/// <param name="Intercept">The constant of a numeric term.</param>
/// <param name="Slope">The part of a numeric term that is a line in x.</param>
/// <param name="Missing">The effect of NaN, or of a one-hot block with no slot set.</param>
/// <param name="Curve">The rest of a numeric term.</param>
/// <param name="Levels">The effect of each level of a categorical term.</param>
/// <param name="ExpandedWeights">The term as weights on its slots of the expanded vector.</param>
/// <param name="Special">The effect of each of a numeric feature's special values.</param>
/// <param name="Edit">Set if it was changed by hand.</param>
internal sealed record TermEffect(
    int Feature,
    double DegreesOfFreedom,
    double Importance,
    double Trend,
    double Intercept,
    double Slope,
    double Missing,
    PiecewisePolynomial? Curve = null,
    double[]? Levels = null,
    double[]? ExpandedWeights = null,
    double[]? Special = null,
    TermEdit? Edit = null)
{
    internal TermStatus Status => this switch
    {
        { Levels: not null } => TermStatus.Categorical,
        { Curve: not null } or { Edit.Plateaus.Length: > 0 } => TermStatus.Nonlinear,
        _ => TermStatus.Linear,
    };

    /// <summary>
    /// The effect of a number, or of a level's value. A level unseen in training has the average effect, 0.
    /// </summary>
    public double Evaluate(FeatureInfo feature, double x)
    {
        if (double.IsNaN(x))
            return Missing;
        if (Levels is not null)
        {
            int level = Array.BinarySearch(feature.Levels!.Values, (float)x);
            return level >= 0 ? Levels[level] : 0;
        }

        int place = feature.SpecialPlace(x);
        return place >= 0 ? Special![place] : EvaluateCurve(feature, x);
    }

    /// <summary>Where the curve's pieces meet and any plateaus end, in the feature's units.</summary>
    public double[] Knots()
    {
        IEnumerable<double> breaks = Curve?.Breaks.Select(place => Curve.Axis?.ValueAt(place) ?? place) ?? [];
        IEnumerable<double> ends = (Edit?.Plateaus ?? []).SelectMany(plateau => new double[] { plateau.From, plateau.To });
        return [.. breaks.Union(ends).Where(x => Math.Abs(x) < float.MaxValue).OrderBy(x => x)];
    }

    /// <summary>A numeric term's line and curve, which at a special value is not its effect.</summary>
    public double EvaluateCurve(FeatureInfo feature, double x)
    {
        if (Edit?.EffectAt(feature, x) is double plateau)
            return plateau;
        x = feature.Limit(x);
        return Intercept + Slope * x + (Curve?.Evaluate(x) ?? 0);
    }
}
