using Microsoft.ML.Gamsel.Methods;
using Microsoft.ML.Gamsel.Methods.Stepwise;
using Microsoft.ML.Gamsel.Plans;
using Microsoft.ML.SearchSpace;

namespace Microsoft.ML.Gamsel;

/// <summary>
/// Options for <see cref="AdditiveStepwiseTrainer"/> and <see cref="AdditiveStepwiseBinaryTrainer"/>.
/// <see cref="AdditiveTrainerOptions.Lambda"/> is the price of a degree of freedom, which is 2 in AIC. Folds choose it, unless
/// <see cref="AdditiveTrainerOptions.Criterion"/> names another criterion. If <see cref="BasisOptions.DegreesOfFreedom"/> is
/// set, every curve has that many.
/// </summary>
public sealed class AdditiveStepwiseOptions : AdditiveTrainerOptions
{
    /// <summary>How terms move between their levels.</summary>
    [Choice(StepwiseSearch.Backfitting, StepwiseSearch.Greedy)]
    public StepwiseSearch Search { get; set; }

    internal override Method Method => Method.Stepwise;

    internal override Estimator CreateEstimator() => new StepwiseEstimator(Search);

    private protected override void ValidateOwn() => Check.Defined<StepwiseSearch>(Search, nameof(Search));
}
