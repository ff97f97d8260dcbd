namespace Microsoft.ML.Gamsel;

/// <summary>
/// Regression by a parsimonious additive model (Avalos, Grandvalet and Ambroise, 2007): every feature's line and curve
/// are selected separately.
/// </summary>
/// <remarks>Create it with <c>Regression.Trainers.Pam</c>.</remarks>
public sealed class PamTrainer : AdditiveRegressionTrainer
{
    internal PamTrainer(RegressionCatalog.RegressionTrainers catalog, PamOptions options)
        : base(catalog, options)
    {
    }
}

/// <summary>
/// Logistic regression by a parsimonious additive model: every feature's line and curve on the log-odds are selected
/// separately.
/// </summary>
/// <remarks>Create it with <c>BinaryClassification.Trainers.Pam</c>.</remarks>
public sealed class PamBinaryTrainer : AdditiveBinaryTrainer
{
    internal PamBinaryTrainer(BinaryClassificationCatalog.BinaryClassificationTrainers catalog, PamOptions options)
        : base(catalog, options)
    {
        Check.That(
            options.Variant == PamVariant.Pam1,
            nameof(options.Variant),
            "is Pam2, which is for regression",
            "Use Pam1.");
    }
}
