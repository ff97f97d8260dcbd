namespace Microsoft.ML.Gamsel;

/// <summary>
/// Regression by Bayesian function selection (Scheipl, Kneib and Fahrmeir, 2013). Every feature gets no effect, a straight
/// line or a curve, with the probabilities that it matters and that it bends, and a credible band.
/// </summary>
/// <remarks>Create it with <c>Regression.Trainers.SpikeSlab</c>. Its draws follow the context's seed.</remarks>
public sealed class SpikeSlabTrainer : AdditiveRegressionTrainer
{
    internal SpikeSlabTrainer(RegressionCatalog.RegressionTrainers catalog, SpikeSlabOptions options)
        : base(catalog, options)
    {
    }
}

/// <summary>Logistic regression by Bayesian function selection, with probabilities and bands on the log-odds.</summary>
/// <remarks>Create it with <c>BinaryClassification.Trainers.SpikeSlab</c>. Its draws follow the context's seed.</remarks>
public sealed class SpikeSlabBinaryTrainer : AdditiveBinaryTrainer
{
    internal SpikeSlabBinaryTrainer(BinaryClassificationCatalog.BinaryClassificationTrainers catalog, SpikeSlabOptions options)
        : base(catalog, options)
    {
    }
}
