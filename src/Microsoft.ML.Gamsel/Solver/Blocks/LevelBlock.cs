using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Microsoft.ML.Gamsel.Solver.Blocks;

/// <summary>
/// A categorical group. Its Hessian is a diagonal less the rank-one part that the bias takes, so each solve is linear
/// in the number of levels (Sherman and Morrison).
/// </summary>
/// <param name="penalty">The group's penalty, with no alpha and the identity as its metric.</param>
/// <param name="diagonal">The Hessian before the bias is profiled out.</param>
/// <param name="means">Each column's entry in the bias's row of the Hessian.</param>
/// <param name="biasCurvature">The bias's own entry.</param>
internal sealed class LevelBlock(GroupPenalty penalty, double[] diagonal, double[] means, double biasCurvature)
    : Block(penalty, diagonal)
{
    // On the relative error of the norm: about what rounding leaves in a sum over many levels.
    private const double NormTolerance = 1e-13;
    private const int MostIterations = 100;

    // If the levels leave the bias less than this share of its curvature, they span it.
    private const double Spanned = 1e-9;

    private readonly double[] _z = new double[diagonal.Length];

    public override void Minimize(
        ReadOnlySpan<double> beta, ReadOnlySpan<double> gradient, double lambda, Span<double> result)
    {
        TensorPrimitives.MultiplyAdd(Diagonal, beta, gradient, _z);
        TensorPrimitives.MultiplyAdd(means, -TensorPrimitives.Dot(means, beta) / biasCurvature, _z, _z);
        double b = Penalty.Radii(lambda).Group;
        double size = TensorPrimitives.Norm<double>(_z);
        if (size <= b * Slack)
            result.Clear();
        else if (b == 0)
            SolveRidge(0, result);
        else
        {
            // The secant method on c / |theta(b / c)| - 1, which is concave, nearly straight, and b / |z| - 1 at c = 0.
            double least = (size - b) / (TensorPrimitives.Max<double>(Diagonal) + Penalty.RidgeAt(0));
            double before = 0;
            double atBefore = b / size - 1;
            double c = Math.Max(TensorPrimitives.Norm(beta), least);
            for (int iteration = 0; iteration < MostIterations; iteration++)
            {
                double at = c / SolveRidge(b / c, result) - 1;
                if (Math.Abs(at) <= NormTolerance || at == atBefore)
                    break;
                double next = Math.Max(c - at * (c - before) / (at - atBefore), least);
                before = c;
                atBefore = at;
                c = next;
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
        double[] diagonal = Diagonal;
        double[] z = _z;
        double ridge = Penalty.RidgeAt(0) + kappa;
        double along = 0;
        double remaining = biasCurvature;
        double squares = 0;
        for (int level = 0; level < theta.Length; level++)
        {
            theta[level] = 1 / (diagonal[level] + ridge);
            along += means[level] * z[level] * theta[level];
            remaining -= means[level] * means[level] * theta[level];
        }

        // With no penalty a common shift of the levels is free, and the bias takes it.
        double shift = remaining > Spanned * biasCurvature ? along / remaining : 0;
        for (int level = 0; level < theta.Length; level++)
        {
            theta[level] *= z[level] + means[level] * shift;
            squares += theta[level] * theta[level];
        }

        return Math.Sqrt(squares);
    }
}
