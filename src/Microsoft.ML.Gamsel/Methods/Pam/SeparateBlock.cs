using Microsoft.ML.Gamsel.Solver.Blocks;

namespace Microsoft.ML.Gamsel.Methods.Pam;

/// <summary>
/// A line and its curves under a <see cref="SeparatePenalty"/>. With the curves at their best the objective is convex in
/// the slope, so the gradient at a slope of zero gives the slope's sign.
/// </summary>
internal sealed class SeparateBlock(SeparatePenalty penalty, double[] hessian, int size) : CurveBlock(penalty, hessian, size)
{
    public override void Minimize(ReadOnlySpan<double> beta, ReadOnlySpan<double> gradient, double lambda, Span<double> result)
    {
        MoveToZero(beta, gradient);
        (double a, double b) = Penalty.Radii(lambda);
        double slope = SoftThreshold(Z[0], a) / LineHessian;
        if (ReduceCurves(slope) <= b * b * Slack)
        {
            result.Clear();
            result[0] = slope;
            return;
        }

        // The sign rarely changes, so the last one is tried first.
        if (a == 0 || beta[0] != 0)
        {
            SolveWithAlpha(Math.CopySign(a, beta[0]), b, result);
            if (a == 0 || result[0] * beta[0] > 0)
                return;
        }

        double left = SolveWithoutLine(b, result);
        if (Math.Abs(left) > a * Slack)
            SolveWithAlpha(Math.CopySign(a, left), b, result);
    }
}
