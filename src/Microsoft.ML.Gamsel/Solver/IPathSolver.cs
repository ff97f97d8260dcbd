namespace Microsoft.ML.Gamsel.Solver;

/// <summary>Fits one training set at falling values of lambda, each from the solution before it.</summary>
internal interface IPathSolver
{
    /// <summary>The least lambda at which every penalized part is zero.</summary>
    double LambdaMax { get; }

    /// <summary>The training loss of the bias alone.</summary>
    double NullLoss { get; }

    PathPoint Solve(double lambda);
}

/// <summary>The solution at one lambda.</summary>
/// <param name="Lambda">The strength of the penalty.</param>
/// <param name="Coefficients">The model.</param>
/// <param name="DegreesOfFreedom">For each of the model's groups.</param>
/// <param name="Loss">Half the mean deviance of the training rows.</param>
/// <param name="HeldOutLoss">The same of the held-out rows; NaN if there are none.</param>
/// <param name="Gap">The largest violation of the optimality conditions, over the size of the null model's residuals.</param>
/// <param name="Converged">Whether the gap reached the tolerance, or as near as rounding allows.</param>
internal sealed record PathPoint(double Lambda, Coefficients Coefficients, double[] DegreesOfFreedom, double Loss, double HeldOutLoss, double Gap, bool Converged);

/// <summary>When a step is done.</summary>
/// <param name="Tolerance">The largest <see cref="PathPoint.Gap"/> that counts as optimal.</param>
/// <param name="MostSweeps">The limit on sweeps over the groups, per step.</param>
internal readonly record struct Convergence(double Tolerance, int MostSweeps);
