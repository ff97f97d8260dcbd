namespace Microsoft.ML.Gamsel.Bases;

/// <summary>
/// One term in the feature's own units, as its column groups write it from their coefficients. Its mean over the training
/// rows is 0.
/// </summary>
internal sealed class Shape
{
    /// <summary>A numeric term is Intercept + Slope x + Curve(x).</summary>
    public double Intercept { get; set; }

    public double Slope { get; set; }

    public PiecewisePolynomial? Curve { get; set; }

    /// <summary>A categorical term's effect per level.</summary>
    public double[]? Levels { get; set; }

    /// <summary>The effect of a missing value.</summary>
    public double Missing { get; set; }

    /// <summary>For each repeated value, the size of its indicator's step; null if none has one.</summary>
    public double[]? Steps { get; set; }

    /// <summary>The mean of the steps at missing and special values, which centering takes from every row.</summary>
    public double IndicatorMean { get; set; }

    /// <summary>The slope of the least-squares line through the term.</summary>
    public double Trend { get; set; }

    public double MeanSquare { get; set; }

    /// <summary>The term as weights on its slots, if a basis transformer expanded the features.</summary>
    public double[]? ExpandedWeights { get; set; }

    /// <summary>What centering took out of the term, and the bias gains.</summary>
    public double Removed { get; set; }
}
