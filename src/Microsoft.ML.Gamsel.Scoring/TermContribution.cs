using static System.FormattableString;

namespace Microsoft.ML.Gamsel;

/// <summary>What one feature adds to one row's link-scale score.</summary>
public sealed class TermContribution
{
    internal TermContribution(string name, double value, string? level, double effect)
    {
        Name = name;
        Value = value;
        Level = level;
        Effect = effect;
    }

    /// <summary>The feature's <see cref="ShapeFunction.Name"/>.</summary>
    public string Name { get; }

    /// <summary>The row's number, or its level's <see cref="LevelEffect.Value"/>. NaN if it is missing.</summary>
    public double Value { get; }

    /// <summary>
    /// The name of the row's level, if the feature is categorical and training saw that level, or of its value, if that is
    /// one of the <see cref="ShapeFunction.SpecialValues"/>.
    /// </summary>
    public string? Level { get; }

    /// <summary>The contribution.</summary>
    public double Effect { get; }

    /// <inheritdoc/>
    public override string ToString() => Invariant($"{Name} = {Level ?? (object)(float)Value}: {Effect:G4}");
}
