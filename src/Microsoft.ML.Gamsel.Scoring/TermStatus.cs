namespace Microsoft.ML.Gamsel;

/// <summary>What a model says of one feature.</summary>
public enum TermStatus
{
    /// <summary>No effect.</summary>
    Zero,

    /// <summary>A straight line in the feature's own units. It is level if only a missing value has an effect.</summary>
    Linear,

    /// <summary>A curve.</summary>
    Nonlinear,

    /// <summary>An effect for each level.</summary>
    Categorical,

    /// <summary>No effect alone, but one together with another feature, in a <see cref="PairFunction"/>.</summary>
    PairOnly,
}
