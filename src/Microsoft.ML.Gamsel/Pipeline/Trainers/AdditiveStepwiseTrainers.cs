namespace Microsoft.ML.Gamsel;

/// <summary>
/// Regression by stepwise search (Belitz and Lang, 2008). A criterion gives every feature no effect, a straight line, or a
/// curve of some degrees of freedom. The terms that are kept are not shrunk towards zero.
/// </summary>
/// <remarks>Create it with <c>Regression.Trainers.AdditiveStepwise</c>.</remarks>
public sealed class AdditiveStepwiseTrainer : AdditiveRegressionTrainer
{
    internal AdditiveStepwiseTrainer(RegressionCatalog.RegressionTrainers catalog, AdditiveStepwiseOptions options)
        : base(catalog, options)
    {
    }
}

/// <summary>Logistic regression by stepwise search among lines and curves.</summary>
/// <remarks>Create it with <c>BinaryClassification.Trainers.AdditiveStepwise</c>.</remarks>
public sealed class AdditiveStepwiseBinaryTrainer : AdditiveBinaryTrainer
{
    internal AdditiveStepwiseBinaryTrainer(
        BinaryClassificationCatalog.BinaryClassificationTrainers catalog, AdditiveStepwiseOptions options)
        : base(catalog, options)
    {
    }
}
