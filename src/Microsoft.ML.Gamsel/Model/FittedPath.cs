using Microsoft.ML.Gamsel.Terms.Bases;

namespace Microsoft.ML.Gamsel.Model;

// These records are the saved format: their property names are the JSON's. Changing one needs a new format version.

/// <summary>A fitted path in the features' own units. It holds no training rows and no bases.</summary>
/// <param name="Link">The scale on which the terms add up.</param>
/// <param name="InputSize">The length of the feature vector.</param>
/// <param name="Features">One per term, in slot order.</param>
/// <param name="Steps">In order of falling lambda.</param>
/// <param name="SelectedIndex">The step that is the model.</param>
/// <param name="AdaptivePower">The power of the adaptive weights; 0 for one stage.</param>
/// <param name="ValidationMeasure">What the steps' validation losses are, if they have any.</param>
/// <param name="OffsetColumnName">The column that is added to the score on the link scale.</param>
/// <param name="ExpandedSize">The length of the vector that the trainer saw, if a basis transformer expanded it.</param>
internal sealed record FittedPath(
    LinkFunction Link, int InputSize, FeatureInfo[] Features, PathStep[] Steps, int SelectedIndex, double AdaptivePower,
    string? ValidationMeasure = null, string? OffsetColumnName = null, int? ExpandedSize = null);

/// <summary>Where a feature is in the feature vector.</summary>
/// <param name="Name">Unique in the model.</param>
/// <param name="Slot">Its first slot.</param>
/// <param name="OneHotSlots">The size of its one-hot block; 0 for a feature that is one number.</param>
internal sealed record FeatureSlots(string Name, int Slot, int OneHotSlots = 0);

/// <summary>What is known of a feature at every step.</summary>
/// <param name="Input">Where it is read from.</param>
/// <param name="Minimum">The least training value.</param>
/// <param name="Maximum">The greatest training value.</param>
/// <param name="MissingShare">The share of the training weight where it is missing.</param>
/// <param name="Clamps">Whether values beyond the training range count as its ends.</param>
/// <param name="Histogram">A numeric feature's share of the weight in equal bins over its range, if it is in any step.</param>
/// <param name="Levels">A categorical feature's levels.</param>
/// <param name="LevelNames">Their names.</param>
/// <param name="ExpandedSlot">Its first slot in the expanded vector.</param>
/// <param name="Percentiles">A numeric feature's weighted percentiles, 0 to 100, if it is in any step.</param>
internal sealed record FeatureInfo(
    FeatureSlots Input, double Minimum, double Maximum, double MissingShare, bool Clamps,
    float[]? Histogram = null, LevelBasis? Levels = null, string[]? LevelNames = null, int? ExpandedSlot = null, float[]? Percentiles = null);

/// <summary>The model at one lambda.</summary>
/// <param name="Lambda">The strength of the penalty.</param>
/// <param name="Bias">The score when every term is 0.</param>
/// <param name="Terms">The terms that are not zero, in the order of the features.</param>
/// <param name="DevianceExplained">The share of the null model's training deviance.</param>
/// <param name="OptimalityGap">How far the solver stopped from the optimum.</param>
/// <param name="Converged">Whether that is within the tolerance.</param>
/// <param name="ValidationLoss">The held-out loss or criterion.</param>
/// <param name="ValidationStandardError">The held-out loss's standard error.</param>
internal sealed record PathStep(
    double Lambda, double Bias, TermEffect[] Terms, double DevianceExplained, double OptimalityGap, bool Converged,
    double? ValidationLoss = null, double? ValidationStandardError = null);

/// <summary>One term that is not zero. A numeric one is Intercept + Slope x + Curve(x).</summary>
/// <param name="Feature">Its index.</param>
/// <param name="DegreesOfFreedom">Its effective degrees of freedom.</param>
/// <param name="Importance">Its root mean square over the training rows.</param>
/// <param name="Trend">The slope of the least-squares line through it.</param>
/// <param name="Intercept">The constant of a numeric term.</param>
/// <param name="Slope">The part of a numeric term that is a line in x.</param>
/// <param name="Missing">The effect of NaN, or of a one-hot block with no slot set.</param>
/// <param name="Curve">The rest of a numeric term.</param>
/// <param name="Levels">The effect of each level of a categorical term.</param>
/// <param name="ExpandedWeights">The term as weights on its slots of the expanded vector.</param>
internal sealed record TermEffect(
    int Feature, double DegreesOfFreedom, double Importance, double Trend, double Intercept, double Slope, double Missing,
    PiecewisePolynomial? Curve = null, double[]? Levels = null, double[]? ExpandedWeights = null)
{
    internal TermStatus Status => Levels is not null ? TermStatus.Categorical : Curve is not null ? TermStatus.Nonlinear : TermStatus.Linear;

    /// <summary>The effect of a number, or of a level's value. A level that training did not see has the average effect, 0.</summary>
    public double Evaluate(FeatureInfo feature, double x)
    {
        if (double.IsNaN(x))
            return Missing;
        if (Levels is not null)
            return Array.BinarySearch(feature.Levels!.Values, (float)x) is int level and >= 0 ? Levels[level] : 0;

        // Infinity would make NaN of the zero coefficients.
        (double low, double high) = feature.Clamps ? (feature.Minimum, feature.Maximum) : (float.MinValue, float.MaxValue);
        x = x < low ? low : x > high ? high : x;
        return Intercept + Slope * x + (Curve?.Evaluate(x) ?? 0);
    }
}
