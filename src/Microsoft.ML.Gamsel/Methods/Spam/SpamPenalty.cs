namespace Microsoft.ML.Gamsel;

/// <summary>The penalty that a spline-series SpAM trainer puts on each function.</summary>
public enum SpamPenalty
{
    /// <summary>Lambda times the function's root mean square: SpAM itself.</summary>
    GroupLasso,

    /// <summary>Group SCAD, which stops shrinking strong functions. See <see cref="SpamOptions.Concavity"/>.</summary>
    Scad,

    /// <summary>
    /// The group minimax concave penalty, which eases off sooner than <see cref="Scad"/>. See
    /// <see cref="SpamOptions.Concavity"/>.
    /// </summary>
    Mcp,

    /// <summary>
    /// Meier, van de Geer and Bühlmann's norm of the function's size and roughness. See
    /// <see cref="SpamOptions.Smoothness"/>.
    /// </summary>
    SparsitySmoothness,

    /// <summary>
    /// Lin and Zhang's Sobolev norm. With an <see cref="AdditiveTrainerOptions.AdaptivePower"/> of 2 it is the adaptive
    /// COSSO.
    /// </summary>
    Cosso,

    /// <summary>
    /// Marra and Wood's two ridges, on the line and on the curve, estimated for every feature by restricted maximum
    /// likelihood. It needs no folds, and its path has one step.
    /// </summary>
    DoublePenalty,
}
