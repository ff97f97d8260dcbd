namespace Microsoft.ML.Gamsel.Solver.Losses;

/// <summary>
/// The loss to second order in the working columns, with the bias always at its best. It tracks its gradient as groups
/// move.
/// </summary>
internal abstract class QuadraticModel
{
    /// <summary>Changes whenever the Hessian does.</summary>
    public object Version { get; protected set; } = new();

    /// <summary>The mean working weight: the bias's own entry in the Hessian.</summary>
    public abstract double BiasCurvature { get; }

    /// <summary>The bias's row of the Hessian, by slot.</summary>
    public abstract ReadOnlySpan<double> Means { get; }

    /// <summary>Writes by rows the Hessian of the first columns of some groups, with the bias profiled out.</summary>
    public abstract void WriteHessian(IReadOnlyList<(int Group, int Width)> parts, Span<double> hessian);

    /// <summary>Writes minus the gradient of a group's working columns.</summary>
    public abstract void Gradient(int group, Span<double> gradient);

    public abstract void Move(int group, ReadOnlySpan<double> change);

    /// <summary>Remembers the point, so that the moves that follow can be measured and taken back.</summary>
    public abstract void Mark();

    /// <summary>The model's change over a share t of the moves since the mark is slope t + curvature t^2 / 2.</summary>
    /// <param name="moves">Those moves, by slot.</param>
    public abstract (double Slope, double Curvature) SinceMark(ReadOnlySpan<double> moves);

    /// <summary>Keeps only a share of the moves since the mark.</summary>
    public abstract void Keep(double share);
}
