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

/// <summary>When a step is done.</summary>
/// <param name="Tolerance">The largest <see cref="Solution.Gap"/> that counts as optimal.</param>
/// <param name="MostSweeps">The limit on sweeps over the groups, per step.</param>
internal readonly record struct Convergence(double Tolerance, int MostSweeps);
