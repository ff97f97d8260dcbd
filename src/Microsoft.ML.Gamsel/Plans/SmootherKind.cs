namespace Microsoft.ML.Gamsel;

/// <summary>How a SpAM trainer estimates a feature's function from the partial residuals.</summary>
public enum SmootherKind
{
    /// <summary>
    /// Least squares on the feature's basis, natural splines by default. Its degrees of freedom are the basis size. The
    /// fastest by far.
    /// </summary>
    Series,

    /// <summary>
    /// The local mean under a Gaussian kernel (Nadaraya-Watson), by bandwidth or degrees of freedom. The default is a
    /// plug-in bandwidth.
    /// </summary>
    Kernel,

    /// <summary>
    /// A local line: under tricube weights by span, as in loess, or under a Gaussian kernel by bandwidth or degrees of
    /// freedom. The default span is 0.5.
    /// </summary>
    LocalLinear,

    /// <summary>
    /// The mean of the nearest rows, by span or degrees of freedom. The default span is half the number of rows to the
    /// power -1/5.
    /// </summary>
    NearestNeighbors,

    /// <summary>
    /// The cubic smoothing spline, by degrees of freedom or a <see cref="SmoothingCriterion"/>. The default is 4
    /// degrees of freedom.
    /// </summary>
    SmoothingSpline,
}

/// <summary>What chooses a smoothing spline's degrees of freedom, from the feature's partial residuals.</summary>
public enum SmoothingCriterion
{
    /// <summary>Generalized cross-validation.</summary>
    Gcv,

    /// <summary>Leave-one-out cross-validation, from the smoother's leverages.</summary>
    LeaveOneOut,
}
