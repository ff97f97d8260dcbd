using Microsoft.ML.Gamsel.Methods;
using Microsoft.ML.Gamsel.Methods.Boosting;
using Microsoft.ML.Gamsel.Plans;
using Microsoft.ML.SearchSpace;

namespace Microsoft.ML.Gamsel;

/// <summary>
/// Options for <see cref="AdditiveBoostingTrainer"/> and <see cref="AdditiveBoostingBinaryTrainer"/>.
/// <see cref="AdditiveTrainerOptions.MaximumNumberOfIterations"/> is the limit on boosting iterations, and the path keeps
/// <see cref="AdditiveTrainerOptions.PathLength"/> of them. There is no penalty, so the options of one are refused.
/// </summary>
public sealed class AdditiveBoostingOptions : AdditiveTrainerOptions
{
    /// <summary>The share of the best learner's fit that an iteration adds: above 0, and at most 1. The default is 0.1.</summary>
    [Range(0.05, 0.5, 0.1, logBase: true)]
    public double LearningRate { get; set; } = 0.1;

    internal override Method Method => Method.Boosting;

    internal override Estimator CreateEstimator() => new BoostingEstimator(LearningRate);

    private protected override void ValidateOwn()
    {
        Check.Between(LearningRate, 0, double.PositiveInfinity, nameof(LearningRate));
        Check.Range(LearningRate, 0, 1, nameof(LearningRate));
    }
}
