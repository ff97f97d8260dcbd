using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Solver.Blocks;

namespace Microsoft.ML.Gamsel.Solver;

/// <summary>
/// A <see cref="GroupPenalty"/> whose line is not the least-squares one: its slope is beta_1 plus a combination of the
/// curves' coefficients. COSSO takes the slope between the ends of the range, and mgcv that over the knots. It takes no
/// ridge and no cone.
/// </summary>
/// <param name="Tilt">Each curve's share in the slope, after a 0 for the line.</param>
internal sealed record TiltedPenalty(double[] Tilt) : GroupPenalty
{
    /// <summary>The coefficients in the coordinates where the penalty is diagonal.</summary>
    public Span<double> Coefficients(ReadOnlySpan<double> beta, Span<double> tilted)
    {
        beta.CopyTo(tilted);
        tilted[0] += TensorPrimitives.Dot(beta, Tilt.AsSpan(0, beta.Length));
        return tilted;
    }

    /// <summary>Undoes <see cref="Coefficients"/> in place.</summary>
    public void Untilt(Span<double> beta) => beta[0] -= TensorPrimitives.Dot(beta, Tilt.AsSpan(0, beta.Length));

    /// <summary>A gradient in the tilted coordinates.</summary>
    public Span<double> Gradient(ReadOnlySpan<double> gradient, Span<double> tilted)
    {
        TensorPrimitives.MultiplyAdd(Tilt.AsSpan(0, gradient.Length), -gradient[0], gradient, tilted);
        return tilted;
    }

    public override double Value(ReadOnlySpan<double> beta, double lambda) =>
        base.Value(Coefficients(beta, stackalloc double[beta.Length]), lambda);

    public override double LambdaMax(ReadOnlySpan<double> gradient) =>
        base.LambdaMax(Gradient(gradient, stackalloc double[gradient.Length]));

    public override int ColumnsNeeded(ReadOnlySpan<double> gradient, double lambda) =>
        base.ColumnsNeeded(Gradient(gradient, stackalloc double[gradient.Length]), lambda);

    public override double Violation(ReadOnlySpan<double> beta, ReadOnlySpan<double> gradient, double lambda) =>
        base.Violation(
            Coefficients(beta, stackalloc double[beta.Length]),
            Gradient(gradient, stackalloc double[beta.Length]),
            lambda);

    public override double DegreesOfFreedom(ReadOnlySpan<double> beta, ReadOnlySpan<double> hessianDiagonal, double lambda) =>
        base.DegreesOfFreedom(Coefficients(beta, stackalloc double[beta.Length]), hessianDiagonal, lambda);

    public override Block CreateBlock(double[] hessian, int size) => new TiltedBlock(this, hessian, size);
}
