namespace Microsoft.ML.Gamsel;

/// <summary>The loss of a regression trainer.</summary>
public enum RegressionFamily
{
    /// <summary>Squared error.</summary>
    Gaussian,

    /// <summary>
    /// For counts and rates, which are not negative. The link is the logarithm, and the Score column is the mean.
    /// </summary>
    Poisson,

    /// <summary>
    /// For positive amounts whose spread grows with their mean. The link is the logarithm, and the Score column is the
    /// mean.
    /// </summary>
    Gamma,

    /// <summary>
    /// For amounts that are often exactly 0. The link is the logarithm, and the Score column is the mean.
    /// </summary>
    Tweedie,

    /// <summary>
    /// Squared error for small residuals and absolute error for large ones, so that outlying labels have little pull.
    /// </summary>
    Huber,

    /// <summary>
    /// A smoothed pinball loss. The Score column is the quantile of the label that
    /// <see cref="AdditiveTrainerOptions.QuantileLevel"/> names, so two fits give an interval for a prediction.
    /// </summary>
    Quantile,

    /// <summary>
    /// For counts that vary more than <see cref="Poisson"/> allows. The link is the logarithm, and the Score column is the
    /// mean.
    /// </summary>
    NegativeBinomial,
}
