namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>The model at one lambda.</summary>
/// <param name="Lambda">The strength of the penalty.</param>
/// <param name="Bias">The score when every term is 0.</param>
/// <param name="Terms">The terms that are not zero, in the order of the features.</param>
/// <param name="DevianceExplained">The share of the null model's training deviance.</param>
/// <param name="OptimalityGap">How far the solver stopped from the optimum.</param>
/// <param name="Converged">Whether that is within the tolerance.</param>
/// <param name="ValidationLoss">The held-out loss or criterion.</param>
/// <param name="ValidationStandardError">The held-out loss's standard error.</param>
internal sealed record PathStep(
    double Lambda,
    double Bias,
    TermEffect[] Terms,
    double DevianceExplained,
    double OptimalityGap,
    bool Converged,
    double? ValidationLoss = null,
    double? ValidationStandardError = null)
{
    /// <summary>The terms' effective degrees of freedom, and one for the bias.</summary>
    internal double DegreesOfFreedom => 1 + Terms.Sum(term => term.DegreesOfFreedom);
}
