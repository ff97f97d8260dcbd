namespace Microsoft.ML.Gamsel;

/// <summary>The functions that a feature's curve is built from.</summary>
public enum BasisKind
{
    /// <summary>Natural cubic splines with knots at quantiles of the distinct values, in the Demmler-Reinsch form.</summary>
    NaturalSpline,

    /// <summary>
    /// The polynomial pseudo-splines of the GAMSEL paper and its R package. They swing widely where data are sparse, so use
    /// them only to reproduce those results.
    /// </summary>
    PseudoSpline,
}
