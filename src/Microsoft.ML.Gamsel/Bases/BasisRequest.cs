namespace Microsoft.ML.Gamsel.Bases;

/// <summary>The basis that is wanted for one feature.</summary>
internal sealed record BasisRequest
{
    public BasisKind Kind { get; init; }

    /// <summary>The most columns, the line included. 0 leaves the feature out.</summary>
    public int Size { get; init; }

    /// <summary>
    /// If set, the size falls toward this to leave two distinct values per knot. With a knot at every value a spline
    /// swings between them.
    /// </summary>
    public int? LeastSize { get; init; }

    /// <summary>If set, a natural spline may later grow to this size.</summary>
    public int? MostSize { get; init; }

    /// <summary>Whether repeated values may be special, and gaps are bridged. Only a natural spline does either.</summary>
    public bool Adapts { get; init; }

    /// <summary>What a pseudo-spline's smoother is tuned to.</summary>
    public double DegreesOfFreedom { get; init; }

    public bool CompressTails { get; init; }

    /// <summary>Inner knots that replace the quantiles.</summary>
    public double[]? Knots { get; init; }

    public KnotPlacement KnotPlacement { get; init; }

    /// <summary>If set, the basis is a periodic spline, whatever the kind. A smoother's grid has no period.</summary>
    public double? Period { get; init; }

    /// <summary>Whether the feature gets a smoother's grid instead of a basis.</summary>
    public bool OnGrid { get; init; }

    /// <summary>Whether the term will be constrained, which needs all of a natural spline's directions.</summary>
    public bool IsMonotone { get; init; }

    /// <summary>Whether values beyond the training range count as its ends.</summary>
    public bool Clamps { get; init; }

    /// <summary>Whether the range ends before any long tail whose labels are all 0. It needs <see cref="Clamps"/>.</summary>
    public bool CutsEmptyTails { get; init; }
}
