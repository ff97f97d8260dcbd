namespace Microsoft.ML.Gamsel.Solver.Blocks;

/// <summary>
/// The exact minimizer, over one group with the others held, of a quadratic model plus the group's penalty.
/// </summary>
/// <param name="penalty">The group's penalty.</param>
/// <param name="diagonal">The diagonal of the group's Hessian, with the bias profiled out.</param>
internal abstract class Block(GroupPenalty penalty, double[] diagonal)
{
    /// <summary>
    /// A gradient within this factor of its threshold counts as under it, so that rounding cannot select a duplicate
    /// column.
    /// </summary>
    protected const double Slack = 1 + 1e-10;

    public GroupPenalty Penalty { get; set; } = penalty;

    public double[] Diagonal => diagonal;

    /// <param name="beta">The group's coefficients.</param>
    /// <param name="gradient">Minus the model's gradient there.</param>
    /// <param name="lambda">The strength of the penalty.</param>
    /// <param name="result">The new coefficients.</param>
    public abstract void Minimize(
        ReadOnlySpan<double> beta, ReadOnlySpan<double> gradient, double lambda, Span<double> result);

    /// <summary>How far the group is from its optimum, as a gradient.</summary>
    public virtual double Violation(ReadOnlySpan<double> beta, ReadOnlySpan<double> gradient, double lambda) =>
        Penalty.Violation(beta, gradient, lambda);

    public virtual double DegreesOfFreedom(ReadOnlySpan<double> beta, double lambda) =>
        Penalty.DegreesOfFreedom(beta, diagonal, lambda);

    protected static double SoftThreshold(double z, double a) => Math.Abs(z) <= a * Slack ? 0 : z - Math.CopySign(a, z);
}
