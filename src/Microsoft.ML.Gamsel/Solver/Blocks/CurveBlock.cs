using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Solver.Blocks;

/// <summary>
/// A line and its curves, updated together; in turns they would zigzag along the direction that they share. The work is
/// in the coordinates theta = sqrt(D*) beta, where the group's penalty is a plain norm.
/// </summary>
internal class CurveBlock : Block
{
    private readonly int _size;
    private readonly double[] _scales;
    private readonly double[] _ones;
    private readonly double[] _z;
    private readonly double[] _reduced;
    private GroupProblem? _whole;
    private GroupProblem? _curves;
    private GroupProblem? _curvesAlone;
    private GroupProblem? _unpenalized;

    // The sign of alpha in the last update; 0 if it had none. It rarely changes, so it is tried first.
    private int _sign;

    /// <param name="penalty">The group's penalty.</param>
    /// <param name="hessian">Row-major and positive definite.</param>
    /// <param name="size">Its order.</param>
    public CurveBlock(GroupPenalty penalty, double[] hessian, int size)
        : base(penalty, new double[size])
    {
        Hessian = hessian;
        _size = size;
        _scales = new double[size];
        _ones = new double[size];
        _z = new double[size];
        _reduced = new double[size];
        for (int k = 0; k < size; k++)
        {
            Diagonal[k] = hessian[k * size + k];
            _scales[k] = 1 / Math.Sqrt(penalty.MetricAt(k));
            _ones[k] = 1;
        }
    }

    protected double[] Hessian { get; }

    protected double LineHessian => Hessian[0] + Penalty.RidgeAt(0);

    /// <summary>Minus the gradient at zero, from the last update.</summary>
    protected ReadOnlySpan<double> Z => _z;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Minimize(
        ReadOnlySpan<double> beta, ReadOnlySpan<double> gradient, double lambda, Span<double> result)
    {
        double[] z = _z;
        MoveToZero(beta, gradient);
        (double a, double b) = Penalty.Radii(lambda);
        if (b == 0)
        {
            // Least squares, where the scaling would only lose digits.
            _unpenalized ??= Decompose(_ones, first: 0);
            _unpenalized.Solve(z, 0, result);
            return;
        }

        double slope = SoftThreshold(z[0], a) / LineHessian;
        double used = Math.Min(Math.Abs(z[0]), a);
        if (used * used + ReduceCurves(slope) <= b * b * Slack)
        {
            result.Clear();
            result[0] = slope;
            return;
        }

        if (a == 0 || (a < b && _sign != 0))
        {
            double radius = GroupPenalty.CurveRadius(a, b);
            double curve = SolveWithAlpha(a * _sign, radius, result);
            bool alphaKeepsItsSign = a == 0 || _sign * result[0] * radius >= a * curve;
            if (alphaKeepsItsSign)
                return;
        }

        for (int k = 0; k < _size; k++)
            _reduced[k] = z[k] * _scales[k];
        _whole ??= Decompose(_scales, first: 0);
        double norm = _whole.Solve(_reduced, b, result);
        bool needsAlpha = a < b && b * Math.Abs(result[0]) > a * norm;
        _sign = needsAlpha ? Math.Sign(result[0]) : 0;
        if (_sign != 0)
            SolveWithAlpha(a * _sign, GroupPenalty.CurveRadius(a, b), result);
        else
        {
            for (int k = 1; k < _size; k++)
                result[k] *= _scales[k];
        }
    }

    /// <summary>Sets <see cref="Z"/> from minus the gradient at beta.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void MoveToZero(ReadOnlySpan<double> beta, ReadOnlySpan<double> gradient)
    {
        gradient.CopyTo(_z);

        // Most groups are at zero or a line.
        int used = beta[^1] != 0 ? beta.Length : beta.LastIndexOfAnyExcept(0) + 1;
        VectorKernels.AddRows(Hessian, _size, beta[..used], _z);
    }

    /// <summary>
    /// Solves for the curves with the line held at zero, and returns minus the gradient that is left on the line.
    /// </summary>
    protected double SolveWithoutLine(double radius, Span<double> result)
    {
        ReduceCurves(0);
        _curvesAlone ??= Decompose(_scales, first: 1, eliminatesLine: false);
        _curvesAlone.Solve(_reduced.AsSpan(1), radius, result[1..]);
        result[0] = 0;
        return Unscale(_z[0], result);
    }

    /// <summary>
    /// With alpha in use the gradient on the line is known, so the line is eliminated and the curves are a smaller
    /// group problem.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected double SolveWithAlpha(double lineGradient, double radius, Span<double> result)
    {
        double line = _z[0] - lineGradient;
        ReduceCurves(line / LineHessian);
        _curves ??= Decompose(_scales, first: 1, eliminatesLine: true);
        double norm = _curves.Solve(_reduced.AsSpan(1), radius, result[1..]);
        result[0] = Unscale(line, result) / LineHessian;
        return norm;
    }

    /// <summary>The scaled gradient that a line of this slope leaves on the curves, and its squared norm.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected double ReduceCurves(double slope)
    {
        double squares = 0;
        for (int k = 1; k < _size; k++)
        {
            _reduced[k] = (_z[k] - Hessian[k] * slope) * _scales[k];
            squares += _reduced[k] * _reduced[k];
        }

        return squares;
    }

    // Turns the curves' theta into beta, and takes what they explain out of the line's gradient.
    private double Unscale(double line, Span<double> result)
    {
        for (int k = 1; k < _size; k++)
        {
            result[k] *= _scales[k];
            line -= Hessian[k] * result[k];
        }

        return line;
    }

    // The scaled Hessian with its ridge, or its Schur complement of the line.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private GroupProblem Decompose(double[] scales, int first, bool eliminatesLine = false)
    {
        int size = _size - first;
        var matrix = new double[size * size];
        for (int i = first; i < _size; i++)
        {
            for (int j = first; j <= i; j++)
            {
                double ridge = i == j ? Penalty.RidgeAt(i) : 0;
                double throughLine = eliminatesLine ? Hessian[i] * Hessian[j] / LineHessian : 0;
                double entry = (Hessian[i * _size + j] + ridge - throughLine) * scales[i] * scales[j];
                matrix[(i - first) * size + j - first] = entry;
                matrix[(j - first) * size + i - first] = entry;
            }
        }

        return new GroupProblem(matrix, size);
    }
}
