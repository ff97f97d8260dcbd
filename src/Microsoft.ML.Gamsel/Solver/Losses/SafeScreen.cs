using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Solver.Losses;

/// <summary>
/// Proves, without visiting them, that most groups of a wide table stay at zero. If the residuals are c times the last
/// ones plus a rest, the gradient of orthonormal columns is at most |c| times the last one plus the size of that rest
/// (Bessel's inequality).
/// </summary>
internal sealed class SafeScreen(Design design, IReadOnlyList<RowBlock> blocks, GroupPenalty[] penalties)
{
    /// <summary>With fewer groups, keeping the last residuals costs more than it saves.</summary>
    public const int FewestGroups = 200;

    // Columns are orthonormal only up to the rounding of their basis.
    private const double Margin = 1.001;

    private readonly double[][] _last = [.. blocks.Select(block => new double[block.Count])];
    private readonly (double Line, double Curves)[] _bounds =
        [.. design.Groups.Select(_ => (double.PositiveInfinity, double.PositiveInfinity))];

    private readonly bool[] _applies =
        [.. design.Groups.Select((group, g) => group.IsOrthonormal && penalties[g].HasPlainNorm)];

    /// <summary>Widens the bounds by the change in the weighted residuals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveTo(double[][] residuals)
    {
        double weight = 0;
        double before = 0;
        double cross = 0;
        double rest = 0;
        for (int b = 0; b < blocks.Count; b++)
        {
            double[] w = blocks[b].Headers.Weights;
            double[] last = _last[b];
            double[] now = residuals[b];
            for (int i = 0; i < w.Length && !blocks[b].IsValidation; i++)
            {
                weight += w[i];
                before += last[i] * last[i] / w[i];
                cross += last[i] * now[i] / w[i];
            }
        }

        double c = before > 0 ? cross / before : 1;
        for (int b = 0; b < blocks.Count; b++)
        {
            double[] w = blocks[b].Headers.Weights;
            double[] last = _last[b];
            double[] now = residuals[b];
            for (int i = 0; i < w.Length; i++)
                rest += (now[i] - c * last[i]) * (now[i] - c * last[i]) / w[i];
            now.CopyTo(last, 0);
        }

        rest = Margin * Math.Sqrt(weight * rest);
        foreach (ref (double Line, double Curves) bound in _bounds.AsSpan())
        {
            bound.Line = Math.Abs(c) * bound.Line + rest;
            bound.Curves = Math.Abs(c) * bound.Curves + rest;
        }
    }

    /// <summary>How many of a group's columns could be in play at this lambda: none, the line, or all.</summary>
    public int ColumnsInDoubt(int group, GroupPenalty penalty, double lambda)
    {
        (double a, double b) = penalty.Radii(lambda);
        (double line, double curves) = _bounds[group];
        double used = line < a ? line : a;
        bool curvesStayZero = _applies[group] && used * used + curves * curves < b * b;
        if (!curvesStayZero)
            return design.SizeOf(group);
        return line < a ? 0 : 1;
    }

    /// <summary>Tightens a group's bounds to a gradient that was computed: the line's alone, or all columns'.</summary>
    public void Record(int group, GroupPenalty penalty, ReadOnlySpan<double> gradient)
    {
        _bounds[group].Line = Math.Abs(gradient[0]);
        if (gradient.Length == design.SizeOf(group))
            _bounds[group].Curves = Math.Sqrt(penalty.ScaledCurveSquares(gradient));
    }
}
