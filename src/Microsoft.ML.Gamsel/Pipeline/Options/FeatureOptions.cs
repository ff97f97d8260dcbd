namespace Microsoft.ML.Gamsel;

/// <summary>What a shape does beyond the range of the training data.</summary>
public enum Extrapolation
{
    /// <summary>It goes on along its slope at that end.</summary>
    Linear,

    /// <summary>It stays at its value at that end.</summary>
    Flat,
}

/// <summary>The direction that a shape is held to, everywhere.</summary>
public enum Monotonicity
{
    /// <summary>No constraint.</summary>
    None,

    /// <summary>It never falls.</summary>
    Increasing,

    /// <summary>It never rises.</summary>
    Decreasing,
}

/// <summary>Settings for one feature, which is picked by <see cref="Name"/> or by <see cref="Index"/>. A null setting follows the trainer's.</summary>
public sealed class FeatureOptions
{
    /// <summary>The feature's name as <see cref="ShapeFunction.Name"/> gives it: its slot name, or the column name of a one-hot block.</summary>
    public string? Name { get; set; }

    /// <summary>The feature's slot in the feature vector, from 0; any slot of a one-hot block.</summary>
    public int? Index { get; set; }

    /// <summary>Keeps the feature in every model. Its line, or its levels, are not selected; its curve still is.</summary>
    public bool AlwaysKeep { get; set; }

    /// <summary>Allows no effect or a straight line, but no curve.</summary>
    public bool AtMostLinear { get; set; }

    /// <summary>Leaves the feature out. Its term is <see cref="TermStatus.Zero"/>.</summary>
    public bool Exclude { get; set; }

    /// <summary>Treats each distinct number as a level.</summary>
    public bool Categorical { get; set; }

    /// <inheritdoc cref="BasisOptions.Basis"/>
    public BasisKind? Basis { get; set; }

    /// <summary>The most basis functions, the line included: 1 to 100.</summary>
    public int? BasisSize { get; set; }

    /// <summary>The degrees of freedom that the term would have at lambda 0, its line counted.</summary>
    public double? DegreesOfFreedom { get; set; }

    /// <summary>Inner knots, in the feature's units, instead of quantiles. Those outside the training range are dropped, and tails are not compressed.</summary>
    public double[]? Knots { get; set; }

    /// <summary>Multiplies the feature's selection penalty. Above 1 it enters later, and at 0 it is not penalized. The default is 1.</summary>
    public double PenaltyWeight { get; set; } = 1;

    /// <summary>Holds the shape to one direction, between and beyond the knots. The effect of a missing value stays free.</summary>
    public Monotonicity Monotonicity { get; set; }

    /// <inheritdoc cref="BasisOptions.Extrapolation"/>
    public Extrapolation? Extrapolation { get; set; }

    internal FeatureOptions Copy()
    {
        var copy = (FeatureOptions)MemberwiseClone();
        copy.Knots = Knots?.ToArray();
        return copy;
    }

    internal void Validate(string path)
    {
        Check.That(Name is null != Index is null, path, "must pick its feature one way", "Set either Name or Index.");
        Check.Range(Index, 0, int.MaxValue, $"{path}.{nameof(Index)}");
        Check.Range(BasisSize, 1, BasisOptions.LargestBasis, $"{path}.{nameof(BasisSize)}");
        Check.Range(DegreesOfFreedom, 1, double.MaxValue, $"{path}.{nameof(DegreesOfFreedom)}");
        Check.Range(PenaltyWeight, 0, 1e12, $"{path}.{nameof(PenaltyWeight)}");
        Check.Defined(Basis, $"{path}.{nameof(Basis)}");
        Check.Defined<Monotonicity>(Monotonicity, $"{path}.{nameof(Monotonicity)}");
        Check.Defined(Extrapolation, $"{path}.{nameof(Extrapolation)}");
        Check.That(Knots is null || (Knots.Length < BasisOptions.LargestBasis && Knots.All(double.IsFinite)), $"{path}.{nameof(Knots)}", "is too long or not finite", "Give fewer than 100 finite knots.");
        Check.That(!(Exclude && AlwaysKeep), path, "sets both Exclude and AlwaysKeep", "Choose one.");
    }
}
