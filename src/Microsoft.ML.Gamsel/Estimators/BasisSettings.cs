namespace Microsoft.ML.Gamsel.Estimators;

/// <summary>The basis options that all features share. The members mean what the options of the same names do.</summary>
internal sealed record BasisSettings(
    BasisKind Basis,
    KnotPlacement KnotPlacement,
    int? BasisSize,
    double? DegreesOfFreedom,
    bool CompressTails,
    Extrapolation Extrapolation)
{
    /// <summary>The most columns of one feature. A block update costs the cube of this.</summary>
    public const int LargestSize = 100;

    /// <summary>Whether features whose basis no option fixes may have special values, and have their gaps bridged.</summary>
    public bool Adapts { get; init; }

    /// <summary>Whether a log link, with no extrapolation asked for, makes ends and empty tails flat.</summary>
    public bool TamesTails { get; init; }
}
