using System.Runtime.CompilerServices;

namespace Microsoft.ML.Gamsel.Solver.Blocks;

/// <summary>One column: a soft threshold.</summary>
internal sealed class LineBlock(GroupPenalty penalty, double hessian) : Block(penalty, [hessian])
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Minimize(
        ReadOnlySpan<double> beta, ReadOnlySpan<double> gradient, double lambda, Span<double> result)
    {
        double shrunk = SoftThreshold(gradient[0] + hessian * beta[0], Penalty.Radii(lambda).Line);
        double slope = shrunk / (hessian + Penalty.RidgeAt(0));
        result[0] = IsForbidden(slope) ? 0 : slope;
    }

    public override double Violation(ReadOnlySpan<double> beta, ReadOnlySpan<double> gradient, double lambda) =>
        beta[0] == 0 && IsForbidden(gradient[0]) ? 0 : base.Violation(beta, gradient, lambda);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsForbidden(double slope) => Penalty.Cone is { } cone && slope * cone.Direction < 0;
}
