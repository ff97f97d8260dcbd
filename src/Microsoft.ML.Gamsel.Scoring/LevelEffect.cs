using static System.FormattableString;

namespace Microsoft.ML.Gamsel;

/// <summary>One level of a categorical feature, or one special value of a numeric feature.</summary>
public sealed class LevelEffect
{
    internal LevelEffect(string name, double value, double effect, double share)
    {
        Name = name;
        Value = value;
        Effect = effect;
        Share = share;
    }

    /// <summary>The level's text, or its number if it has none.</summary>
    public string Name { get; }

    /// <summary>The level's place in its one-hot block, from 0, or the number that stands for it.</summary>
    public double Value { get; }

    /// <summary>What the level adds to the link-scale score.</summary>
    public double Effect { get; }

    /// <summary>The level's share of the training weight.</summary>
    public double Share { get; }

    /// <inheritdoc/>
    public override string ToString() => Invariant($"{Name}: {Effect:G4}");
}
