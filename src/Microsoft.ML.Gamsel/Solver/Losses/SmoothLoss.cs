namespace Microsoft.ML.Gamsel.Solver.Losses;

/// <summary>The loss at one point.</summary>
/// <param name="Loss">Per unit of training weight.</param>
/// <param name="BiasGradient">Minus its derivative in the bias.</param>
/// <param name="ResidualSize">
/// The root mean square of the residuals, which no orthonormal column's gradient exceeds.
/// </param>
internal readonly record struct LossValue(double Loss, double BiasGradient, double ResidualSize);

/// <summary>The loss of one training set, as all that the solver knows of the data. An instance serves one path.</summary>
internal abstract class SmoothLoss
{
    /// <summary>Whether the Hessian is the same everywhere.</summary>
    public abstract bool IsQuadratic { get; }

    /// <summary>Moves to a point, and writes minus the gradient of at least the working columns.</summary>
    public abstract LossValue Evaluate(double bias, double[] beta, WorkingSet set, double[] gradient);

    /// <summary>
    /// Writes minus the gradient of the other columns of the groups that are still candidates, at the last point. Columns
    /// that surely stay at zero under this lambda may get zeros.
    /// </summary>
    public abstract void CompleteGradient(WorkingSet set, GroupPenalty[] penalties, double lambda, double[] gradient);

    /// <summary>The mean loss of the held-out rows at the last point; NaN if there are none.</summary>
    public abstract double HeldOutLoss();

    /// <summary>A quadratic model of the working columns, with the gradient of the last point.</summary>
    /// <param name="set">The working columns.</param>
    /// <param name="gradient">As last written.</param>
    /// <param name="refresh">Whether to take the Hessian anew, instead of keeping that of an earlier point.</param>
    public abstract QuadraticModel Approximate(WorkingSet set, double[] gradient, bool refresh);

    /// <summary>What a new Hessian costs, in calls of <see cref="Evaluate"/>.</summary>
    public virtual double RefreshCost(WorkingSet set) => 0;
}
