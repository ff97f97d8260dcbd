using Microsoft.ML.Gamsel.Solver.Losses;

namespace Microsoft.ML.Gamsel.Methods.Stepwise;

/// <summary>
/// The part of the criterion that measures the fit: minus twice the log-likelihood, with any dispersion estimated. Under
/// squared loss that is n log(RSS).
/// </summary>
/// <param name="Rows">The number of training rows.</param>
/// <param name="Loss">Half the mean deviance.</param>
/// <param name="Dispersion">Null if it is known.</param>
internal readonly record struct Misfit(long Rows, double Loss, double? Dispersion)
{
    // A quadratic model may promise more than there is to gain. No one move leaves less than this share of the dispersion.
    private const double LeastRemaining = 1e-6;

    /// <summary>
    /// Pearson's dispersion, the residuals' mean square over the mean working weight. Unlike the deviance, it is not ruled
    /// by the wild labels that a robust loss ignores.
    /// </summary>
    public static double DispersionOf(LossValue value, double meanWorkingWeight) =>
        value.ResidualSize * value.ResidualSize / meanWorkingWeight;

    /// <summary>What a quadratic model expects of a change in the loss.</summary>
    public Misfit After(double lossChange) => this with
    {
        Loss = Loss + lossChange,
        Dispersion = Dispersion is double before ? Math.Max(before + 2 * lossChange, LeastRemaining * before) : null,
    };

    /// <summary>How much worse another fit is, in chi-square units.</summary>
    public double RiseTo(Misfit other) =>
        2 * Rows * (other.Loss - Loss) / LogarithmicMean(Dispersion ?? 1, other.Dispersion ?? 1);

    // Dividing a difference by it gives the difference of the logarithms.
    private static double LogarithmicMean(double a, double b)
    {
        const double NearlyEqual = 1e-6;
        return Math.Abs(a - b) <= NearlyEqual * a ? (a + b) / 2 : (a - b) / Math.Log(a / b);
    }
}
