namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>A term of two features, which is linear in each between its nodes. It is the same at every step.</summary>
/// <param name="First">The side with the lower feature index.</param>
/// <param name="Second">The other.</param>
/// <param name="Values">For each node of the first side, the effect at each node of the second.</param>
/// <param name="DegreesOfFreedom">Its effective degrees of freedom.</param>
/// <param name="Importance">Its root mean square over the training rows.</param>
/// <param name="Inclusion">The probability that it has an effect, if that was judged.</param>
/// <param name="Coverage">Laid out as the values: the share of the training weight around each.</param>
/// <param name="RandomSpread">For random slopes, their estimated standard deviation.</param>
/// <param name="Mean">Its mean over the training rows, unless it is centered, as all but random slopes are.</param>
internal sealed record PairEffect(
    PairAxis First,
    PairAxis Second,
    double[] Values,
    double DegreesOfFreedom,
    double Importance,
    double? Inclusion = null,
    float[]? Coverage = null,
    double? RandomSpread = null,
    double? Mean = null)
{
    /// <summary>The effect at two values. It is the average, 0, if training saw nothing like either.</summary>
    public double Evaluate(FeatureInfo[] features, double first, double second) =>
        Evaluate(First.Locate(features[First.Feature], first), Second.Locate(features[Second.Feature], second));

    /// <summary>The effect at a place on each side.</summary>
    public double Evaluate(Place? first, Place? second) => first is { } down && second is { } across
        ? (1 - down.Share) * Along(down.Node, across) + down.Share * Along(down.Next, across)
        : 0;

    /// <summary>The coverage at the nodes nearest to two values; null if none was recorded.</summary>
    public double? CoverageAt(FeatureInfo[] features, double first, double second)
    {
        if (Coverage is null)
            return null;
        int? down = First.Locate(features[First.Feature], first)?.Nearest;
        int? across = Second.Locate(features[Second.Feature], second)?.Nearest;
        return down * Second.Count + across is int cell ? Coverage[cell] : 0;
    }

    private double Along(int row, Place across)
    {
        int start = row * Second.Count;
        return (1 - across.Share) * Values[start + across.Node] + across.Share * Values[start + across.Next];
    }
}
