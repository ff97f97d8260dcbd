namespace Microsoft.ML.Gamsel;

/// <summary>
/// Regression by SpAM (Ravikumar, Liu, Lafferty and Wasserman, 2007): every feature gets no effect or a curve.
/// </summary>
/// <remarks>Create it with <c>Regression.Trainers.Spam</c>.</remarks>
public sealed class SpamTrainer : AdditiveRegressionTrainer
{
    internal SpamTrainer(RegressionCatalog.RegressionTrainers catalog, SpamOptions options)
        : base(catalog, options)
    {
    }
}

/// <summary>Logistic regression by SpAM: every feature gets no effect or a curve on the log-odds.</summary>
/// <remarks>Create it with <c>BinaryClassification.Trainers.Spam</c>.</remarks>
public sealed class SpamBinaryTrainer : AdditiveBinaryTrainer
{
    internal SpamBinaryTrainer(BinaryClassificationCatalog.BinaryClassificationTrainers catalog, SpamOptions options)
        : base(catalog, options)
    {
    }
}
