namespace Microsoft.ML.Gamsel;

/// <summary>The penalty that a spline-series SpAM trainer puts on each function.</summary>
public enum SpamPenalty
{
    /// <summary>Lambda times the function's root mean square: SpAM itself.</summary>
    GroupLasso,

    /// <summary>Group SCAD, which stops shrinking strong functions.</summary>
    Scad,
}
