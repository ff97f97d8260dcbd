namespace Microsoft.ML.Gamsel.Plans;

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

    /// <summary>
    /// Whether the options name a paper's exact method. It has no special values, bridged gaps or tamed tails.
    /// </summary>
    public bool IsExact { get; init; } = true;

    /// <summary>Whether the method is a paper's, whose basis is part of it. A feature whose basis is set is then exact too.</summary>
    public bool IsOfPaper { get; init; } = true;

    public bool HasLogLink { get; init; }
}
