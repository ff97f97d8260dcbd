using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Microsoft.ML.Gamsel.Solver.Blocks;

/// <summary>
/// A categorical group. Its Hessian is a diagonal less the rank-one part that the bias takes, so each solve is linear in the
/// number of levels (Sherman and Morrison).
/// </summary>
/// <param name="penalty">The group's penalty, with no alpha and the identity as its metric.</param>
/// <param name="diagonal">The Hessian before the bias is profiled out.</param>
/// <param name="means">Each column's entry in the bias's row of the Hessian.</param>
/// <param name="biasCurvature">The bias's own entry.</param>
internal sealed class LevelBlock(GroupPenalty penalty, double[] diagonal, double[] means, double biasCurvature) : Block(penalty, diagonal)
{
    private readonly double[] _z = new double[diagonal.Length];

    public override void Minimize(ReadOnlySpan<double> beta, ReadOnlySpan<double> gradient, double lambda, Span<double> result)
    {
        TensorPrimitives.MultiplyAdd(Diagonal, beta, gradient, _z);
        TensorPrimitives.MultiplyAdd(means, -TensorPrimitives.Dot(means, beta) / biasCurvature, _z, _z);
        double b = Penalty.Radii(lambda).Group, size = TensorPrimitives.Norm<double>(_z);
        if (size <= b * Slack)
            result.Clear();
        else if (b == 0)
            SolveRidge(0, result);
        else
        {
            // The secant method on c / |theta(b / c)| - 1, which is concave, nearly straight, and b / |z| - 1 at c = 0.
            double least = (size - b) / (TensorPrimitives.Max<double>(Diagonal) + Penalty.RidgeAt(0));
            double before = 0, atBefore = b / size - 1, c = Math.Max(TensorPrimitives.Norm(beta), least);
            for (int iteration = 0; iteration < 100; iteration++)
            {
                double at = c / SolveRidge(b / c, result) - 1;
                if (Math.Abs(at) <= 1e-13 || at == atBefore)
                    break;
                (before, atBefore, c) = (c, at, Math.Max(c - at * (c - before) / (at - atBefore), least));
            }
        }
    }

    // One level's worth belongs to the bias.
    public override double DegreesOfFreedom(ReadOnlySpan<double> beta, double lambda) =>
        Math.Max(1, base.DegreesOfFreedom(beta, lambda) * (1 - 1.0 / beta.Length));

    // Solves (H + R + kappa I) theta = z, and returns |theta|.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SolveRidge(double kappa, Span<double> theta)
    {
        double[] diagonal = Diagonal, z = _z;
        double ridge = Penalty.RidgeAt(0) + kappa, along = 0, remaining = biasCurvature, squares = 0;
        for (int level = 0; level < theta.Length; level++)
        {
            theta[level] = 1 / (diagonal[level] + ridge);
            along += means[level] * z[level] * theta[level];
            remaining -= means[level] * means[level] * theta[level];
        }

        // With no penalty a common shift of the levels is free, and the bias takes it.
        double shift = remaining > 1e-9 * biasCurvature ? along / remaining : 0;
        for (int level = 0; level < theta.Length; level++)
        {
            theta[level] *= z[level] + means[level] * shift;
            squares += theta[level] * theta[level];
        }

        return Math.Sqrt(squares);
    }
}
