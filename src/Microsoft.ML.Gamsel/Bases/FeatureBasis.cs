namespace Microsoft.ML.Gamsel.Bases;

/// <summary>All that is learned of one feature before its term is fitted.</summary>
/// <param name="Minimum">The least training value, far codes aside; 0 if there was none.</param>
/// <param name="Maximum">The greatest training value, far codes aside; 0 if there was none.</param>
/// <param name="MissingShare">The share of the weight where the feature is missing.</param>
/// <param name="Clamps">Whether values beyond the training range count as its ends.</param>
/// <param name="IsExcluded">Whether the feature is left out of the model.</param>
/// <param name="Histogram">A numeric feature's share of the weight in equal bins over its range.</param>
/// <param name="Curve">The basis of a numeric feature that has two values or more.</param>
/// <param name="Levels">The levels of a categorical feature.</param>
/// <param name="Percentiles">A numeric feature's weighted percentiles, 0 to 100.</param>
internal sealed record FeatureBasis(
    double Minimum,
    double Maximum,
    double MissingShare,
    bool Clamps,
    bool IsExcluded,
    float[] Histogram,
    CurveBasis? Curve = null,
    LevelBasis? Levels = null,
    float[]? Percentiles = null)
{
    /// <summary>
    /// The nodes of a feature that has a smoother instead of a curve's basis. They serve training only, and are never
    /// saved.
    /// </summary>
    internal Grid? Grid { get; init; }

    /// <summary>Set for a cycle, whose values in the blocks are remainders, from 0 up to this.</summary>
    internal double? Period { get; init; }

    /// <summary>Set if the curve may still grow.</summary>
    internal FineKnots? FineKnots { get; init; }

    /// <summary>Set if some values have, or may get, an effect of their own.</summary>
    internal RepeatedValues? Repeated { get; init; }

    /// <summary>Whether the range was cut short of some training values, which count as its ends.</summary>
    internal bool IsCut { get; init; }

    /// <summary>Set if the fitted curve is to be bridged where it has no rows.</summary>
    internal Gaps? Gaps { get; init; }

    /// <inheritdoc cref="RepeatedValues.HasSpecialZero"/>
    internal bool HasSpecialZero => Repeated is { HasSpecialZero: true };

    /// <summary>Whether a numeric feature gets a column for "missing". A categorical one gets a level.</summary>
    internal bool HasMissingColumn => !IsExcluded && Levels is null && MissingShare is > 0 and < 1;

    /// <summary>The number of levels, "missing" among them, or 0 if there is nothing to tell apart.</summary>
    internal int LevelColumns
    {
        get
        {
            if (IsExcluded || Levels is null)
                return 0;
            int count = Levels.Values.Length + (MissingShare > 0 ? 1 : 0);
            return count > 1 ? count : 0;
        }
    }

    /// <summary>The number of expanded columns: the curve's, then the one for "missing", or else the levels'.</summary>
    internal int Size => (Curve?.Size ?? 0) + (HasMissingColumn ? 1 : 0) + LevelColumns;

    /// <summary>What gives the indicator of "missing" a variance of 1.</summary>
    internal double MissingScale => 1 / Math.Sqrt(MissingShare * (1 - MissingShare));

    /// <summary>The column of a level, or -1 for one that training did not see.</summary>
    public int LevelColumn(float value)
    {
        if (float.IsNaN(value))
            return MissingShare > 0 ? Levels!.Values.Length : -1;
        return Math.Max(Array.BinarySearch(Levels!.Values, value), -1);
    }
}
