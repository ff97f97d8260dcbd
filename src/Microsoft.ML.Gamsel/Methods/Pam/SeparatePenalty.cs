using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Blocks;

namespace Microsoft.ML.Gamsel.Methods.Pam;

/// <summary>
/// PAM's penalty, in which the line and the curves do not overlap: a |beta_1| + b sqrt(the curves' beta' D beta). Either
/// part can be zero without the other. It takes no ridge and no cone.
/// </summary>
internal sealed record SeparatePenalty : GroupPenalty
{
    public override (double Line, double Group) Radii(double lambda) =>
        (Radius(LineWeight, lambda), Radius(GroupWeight, lambda));

    public override double Value(ReadOnlySpan<double> beta, double lambda)
    {
        (double a, double b) = Radii(lambda);
        double curve = CurveNorm(beta);
        double ofLine = beta[0] == 0 ? 0 : a * Math.Abs(beta[0]);
        double ofCurves = curve == 0 ? 0 : b * curve;
        return ofLine + ofCurves;
    }

    public override double LambdaMax(ReadOnlySpan<double> gradient)
    {
        double ofLine = LineWeight == 0 ? 0 : Math.Abs(gradient[0]) / LineWeight;
        double ofCurves = GroupWeight == 0 ? 0 : Math.Sqrt(ScaledCurveSquares(gradient)) / GroupWeight;
        return Math.Max(ofLine, ofCurves);
    }

    public override int ColumnsNeeded(ReadOnlySpan<double> gradient, double lambda)
    {
        (double a, double b) = Radii(lambda);
        if (b == 0 || ScaledCurveSquares(gradient) > b * b)
            return gradient.Length;
        bool needsLine = a == 0 || Math.Abs(gradient[0]) > a;
        return needsLine ? 1 : 0;
    }

    public override double Violation(ReadOnlySpan<double> beta, ReadOnlySpan<double> gradient, double lambda)
    {
        (double a, double b) = Radii(lambda);
        double curve = CurveNorm(beta);
        double ofCurves = curve == 0
            ? ViolationOfNoCurves(0, gradient, b)
            : Math.Sqrt(CurveViolationSquares(beta, gradient, b / curve));
        return Math.Max(LineViolation(beta[0], gradient[0], a), ofCurves);
    }

    public override double DegreesOfFreedom(ReadOnlySpan<double> beta, ReadOnlySpan<double> hessianDiagonal, double lambda)
    {
        double curve = CurveNorm(beta);
        double ofLine = beta[0] == 0 ? 0 : 1;
        double ofCurves = curve == 0 ? 0 : NormFreedom(beta, hessianDiagonal, Radii(lambda).Group / curve, first: 1);
        return ofLine + ofCurves;
    }

    public override Block CreateBlock(double[] hessian, int size) => new SeparateBlock(this, hessian, size);
}
