using Microsoft.ML.Gamsel.Scoring;
using static System.FormattableString;

namespace Microsoft.ML.Gamsel;

/// <summary>What one feature, or one pair of features, adds to one row's link-scale score.</summary>
public sealed class TermContribution
{
    private readonly FeatureInfo _feature;
    private readonly FeatureInfo? _second;

    internal TermContribution(FeatureInfo feature, float value, double effect)
    {
        _feature = feature;
        Value = value;
        Effect = effect;
    }

    internal TermContribution(FeatureInfo first, float value, FeatureInfo second, float secondValue, double effect)
        : this(first, value, effect)
    {
        _second = second;
        SecondValue = secondValue;
    }

    /// <summary>The feature's <see cref="ShapeFunction.Name"/>, or the pair's <see cref="PairFunction.Name"/>.</summary>
    public string Name => _second is null ? _feature.Input.Name : PairFunction.Join(_feature.Input.Name, _second.Input.Name);

    /// <summary>
    /// The row's number, or its level's <see cref="LevelEffect.Value"/>. NaN if it is missing. For a pair, that of its first
    /// feature.
    /// </summary>
    public double Value { get; }

    /// <summary>For a pair, the value of its second feature. Null for a single feature.</summary>
    public double? SecondValue { get; }

    /// <summary>
    /// The name of the row's level, if the feature is categorical and training saw that level, or of its value, if that is
    /// one of the <see cref="ShapeFunction.SpecialValues"/>. Null for a pair.
    /// </summary>
    public string? Level => _second is null ? _feature.LevelName((float)Value) : null;

    /// <summary>The value, or a pair's two, as <see cref="ShapeFunction.Format"/> writes them.</summary>
    public string ValueText =>
        _second is null ? _feature.Format(Value) : PairFunction.Join(_feature.Format(Value), _second.Format(SecondValue!.Value));

    /// <summary>The contribution.</summary>
    public double Effect { get; }

    /// <inheritdoc/>
    public override string ToString() => Invariant($"{Name} = {ValueText}: {Effect:G4}");
}
