using Microsoft.ML.Gamsel.Columns;

namespace Microsoft.ML.Gamsel.Solver;

/// <summary>A fitted model in the design's columns.</summary>
/// <param name="Coefficients">The model.</param>
/// <param name="DegreesOfFreedom">For each of the model's groups.</param>
/// <param name="Loss">Half the mean deviance of the training rows.</param>
/// <param name="Gap">The largest violation of the optimality conditions, over the size of the null residuals.</param>
/// <param name="Converged">Whether the gap reached the tolerance, or as near as rounding allows.</param>
internal record Solution(Coefficients Coefficients, double[] DegreesOfFreedom, double Loss, double Gap, bool Converged);

/// <summary>The solution at one lambda, with half the mean deviance of the held-out rows, or NaN if there are none.</summary>
internal sealed record PathPoint(
    double Lambda,
    Coefficients Coefficients,
    double[] DegreesOfFreedom,
    double Loss,
    double HeldOutLoss,
    double Gap,
    bool Converged) : Solution(Coefficients, DegreesOfFreedom, Loss, Gap, Converged);
