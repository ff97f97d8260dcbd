using System.Runtime.CompilerServices;

namespace Microsoft.ML.Gamsel.Solver.Blocks;

/// <summary>One column: a soft threshold.</summary>
internal sealed class LineBlock(GroupPenalty penalty, double hessian) : Block(penalty, [hessian])
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Minimize(ReadOnlySpan<double> beta, ReadOnlySpan<double> gradient, double lambda, Span<double> result)
    {
        double slope = SoftThreshold(gradient[0] + hessian * beta[0], Penalty.Radii(lambda).Line) / (hessian + Penalty.RidgeAt(0));
        result[0] = Penalty.Cone is { } cone && slope * cone.Direction < 0 ? 0 : slope;
    }

    public override double Violation(ReadOnlySpan<double> beta, ReadOnlySpan<double> gradient, double lambda) =>
        Penalty.Cone is { } cone && beta[0] == 0 && gradient[0] * cone.Direction < 0 ? 0 : base.Violation(beta, gradient, lambda);
}
