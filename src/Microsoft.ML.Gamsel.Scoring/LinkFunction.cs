namespace Microsoft.ML.Gamsel;

/// <summary>The scale on which a model's bias and terms add up.</summary>
public enum LinkFunction
{
    /// <summary>The label's own scale.</summary>
    Identity,

    /// <summary>Log-odds.</summary>
    Logit,

    /// <summary>The logarithm of the mean, so that each term multiplies it.</summary>
    Log,
}
