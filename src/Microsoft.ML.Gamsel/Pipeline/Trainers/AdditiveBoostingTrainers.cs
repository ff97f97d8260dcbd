namespace Microsoft.ML.Gamsel;

/// <summary>
/// Regression by componentwise boosting (Bühlmann and Hothorn, 2007). Each iteration adds a little of the one line, curve or
/// category that fits the residuals best, and folds choose when to stop.
/// </summary>
/// <remarks>
/// Create it with <c>Regression.Trainers.AdditiveBoosting</c>. A step of the path has had 1 / lambda - 1 iterations.
/// </remarks>
public sealed class AdditiveBoostingTrainer : AdditiveRegressionTrainer
{
    internal AdditiveBoostingTrainer(RegressionCatalog.RegressionTrainers catalog, AdditiveBoostingOptions options)
        : base(catalog, options)
    {
    }
}

/// <summary>Logistic regression by componentwise boosting of lines, curves and categories.</summary>
/// <remarks>Create it with <c>BinaryClassification.Trainers.AdditiveBoosting</c>.</remarks>
public sealed class AdditiveBoostingBinaryTrainer : AdditiveBinaryTrainer
{
    internal AdditiveBoostingBinaryTrainer(
        BinaryClassificationCatalog.BinaryClassificationTrainers catalog, AdditiveBoostingOptions options)
        : base(catalog, options)
    {
    }
}
