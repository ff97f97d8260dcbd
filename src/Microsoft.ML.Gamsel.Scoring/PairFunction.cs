using Microsoft.ML.Gamsel.Scoring;

namespace Microsoft.ML.Gamsel;

/// <summary>
/// What two features add together, beyond their own terms, on the link scale. Over the training rows it averages to about
/// 0 along each of them. Immutable.
/// </summary>
public sealed class PairFunction
{
    private readonly FeatureInfo[] _features;
    private readonly PairEffect _effect;

    internal PairFunction(FeatureInfo[] features, PairEffect effect, IReadOnlyList<ShapeFunction> terms)
    {
        _features = features;
        _effect = effect;
        First = terms[effect.First.Feature];
        Second = terms[effect.Second.Feature];
    }

    /// <summary>The two features' names, as in "hour &amp; weekday".</summary>
    public string Name => Join(First.Name, Second.Name);

    /// <summary>The own term of the feature that comes first in the feature vector.</summary>
    public ShapeFunction First { get; }

    /// <summary>The own term of the other feature.</summary>
    public ShapeFunction Second { get; }

    /// <summary>The root mean square of the effect over the training rows.</summary>
    public double Importance => _effect.Importance;

    /// <summary>The effective degrees of freedom.</summary>
    public double DegreesOfFreedom => _effect.DegreesOfFreedom;

    /// <summary>The probability that the pair has an effect. Null if that was not judged.</summary>
    public double? InclusionProbability => _effect.Inclusion;

    /// <summary>For random slopes, their estimated standard deviation between groups. Otherwise null.</summary>
    public double? RandomStandardDeviation => _effect.RandomSpread;

    /// <summary>
    /// The rising values of the first feature between which the effect is linear. Beyond them it is level, unless the
    /// feature has a period. Empty for a categorical feature.
    /// </summary>
    public IReadOnlyList<double> FirstKnots => Array.AsReadOnly(_effect.First.Knots ?? []);

    /// <summary>The same as <see cref="FirstKnots"/>, for the second feature.</summary>
    public IReadOnlyList<double> SecondKnots => Array.AsReadOnly(_effect.Second.Knots ?? []);

    /// <summary>The effect at two values. It is 0 if either is a level, or a missing value, that training did not see.</summary>
    /// <param name="first">A number, NaN for a missing one, or a level's <see cref="LevelEffect.Value"/>.</param>
    /// <param name="second">The same, of the second feature.</param>
    /// <returns>What the pair adds to the link-scale score.</returns>
    public double Evaluate(double first, double second) => _effect.Evaluate(_features, first, second);

    /// <summary>How much data the effect rests on at two values. Where this is 0, the effect is an extrapolation.</summary>
    /// <param name="first">As for <see cref="Evaluate"/>.</param>
    /// <param name="second">The same, of the second feature.</param>
    /// <returns>
    /// The share of the training weight around the nearest knots or levels, where rare levels may count as one. Null if
    /// the model does not record it.
    /// </returns>
    public double? Coverage(double first, double second) => _effect.CoverageAt(_features, first, second);

    /// <inheritdoc/>
    public override string ToString() => Name;

    internal static string Join(string first, string second) => $"{first} & {second}";
}
