namespace Microsoft.ML.Gamsel;

/// <summary>
/// Where the inner knots of a spline, or the cuts of a step function, go. The outer ones are at the ends of the
/// training range.
/// </summary>
public enum KnotPlacement
{
    /// <summary>
    /// At equally spaced quantiles of the distinct values, so that a common value cannot take several knots.
    /// </summary>
    DistinctQuantiles,

    /// <summary>
    /// At equally spaced quantiles of the rows, as R's ns and bs place them. Knots that coincide count once.
    /// </summary>
    RowQuantiles,

    /// <summary>At equal distances.</summary>
    Even,
}
