namespace Microsoft.ML.Gamsel;

/// <summary>The functions that a feature's curve is built from.</summary>
public enum BasisKind
{
    /// <summary>
    /// Natural cubic splines in the Demmler-Reinsch form. The size is the number of inner knots plus 1.
    /// </summary>
    NaturalSpline,

    /// <summary>
    /// The polynomial pseudo-splines of the GAMSEL paper and its R package. They swing widely where data are sparse, so
    /// use them only to reproduce those results.
    /// </summary>
    PseudoSpline,

    /// <summary>
    /// Cubic splines, which unlike natural ones may bend at the ends of the range. The size is the number of inner
    /// knots plus 3.
    /// </summary>
    CubicSpline,

    /// <summary>Orthogonal polynomials of rising degree. The size is the highest degree, at most 20.</summary>
    Polynomial,

    /// <summary>
    /// Step functions. The size is the number of cuts. There is no line among them, so they are selected together, like
    /// levels.
    /// </summary>
    Step,
}
