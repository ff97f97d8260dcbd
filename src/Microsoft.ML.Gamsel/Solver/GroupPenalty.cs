using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Solver.Blocks;

namespace Microsoft.ML.Gamsel.Solver;

/// <summary>
/// The penalty on one column group: a |alpha| + b sqrt(beta' D* beta) + beta' R beta / 2, with a and b lambda times the
/// two weights. The solver stores alpha + beta_1 as one coefficient, since the cheapest split between them has a closed
/// form. A plain group lasso has no alpha, and a plain lasso no beta. In every method here a span of length 1 means the
/// line alone.
/// </summary>
internal record GroupPenalty
{
    /// <summary>Keeps a group out of the model.</summary>
    public static readonly GroupPenalty Excluded = new();

    /// <summary>a / lambda. 0 leaves the line unpenalized, and infinity leaves alpha out.</summary>
    public double LineWeight { get; init; } = double.PositiveInfinity;

    /// <summary>b / lambda. Infinity leaves beta, and so the curves, out.</summary>
    public double GroupWeight { get; init; } = double.PositiveInfinity;

    /// <summary>The diagonal of D*, whose first entry is 1. Null is the identity.</summary>
    public double[]? Metric { get; init; }

    /// <summary>The diagonal of R, which does not depend on lambda. Null is none.</summary>
    public double[]? Ridge { get; init; }

    /// <summary>The coefficients that are allowed, if not all are.</summary>
    public MonotoneCone? Cone { get; init; }

    /// <summary>
    /// Whether a group that is not zero counts as one degree of freedom per column, however much it is shrunk.
    /// </summary>
    public bool CountsEveryColumn { get; init; }

    /// <summary>The degrees of freedom of a group that is not zero, however much its ridge shrinks it.</summary>
    public double LeastFreedom { get; init; }

    public bool IsExcluded => double.IsInfinity(LineWeight) && double.IsInfinity(GroupWeight);

    /// <summary>Whether every column but the line is left out.</summary>
    public bool AllowsLineOnly => double.IsInfinity(GroupWeight);

    /// <summary>Whether the penalty is exactly the one above, with no entry of D* under 1.</summary>
    public bool HasPlainNorm =>
        GetType() == typeof(GroupPenalty) && (Metric is null || Array.TrueForAll(Metric, d => d >= 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double MetricAt(int k) => Metric is null ? 1 : Metric[k];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double RidgeAt(int k) => Ridge is null ? 0 : Ridge[k];

    /// <summary>How many of a group's columns may be other than zero.</summary>
    public int ColumnsAllowed(int size)
    {
        if (IsExcluded)
            return 0;
        return AllowsLineOnly ? 1 : size;
    }

    /// <summary>The penalty with both weights multiplied. What is left out stays out.</summary>
    public GroupPenalty Times(double factor) => this with
    {
        LineWeight = double.IsInfinity(LineWeight) ? LineWeight : LineWeight * factor,
        GroupWeight = double.IsInfinity(GroupWeight) ? GroupWeight : GroupWeight * factor,
    };

    /// <summary>a and b. The line is never dearer than the whole group, which holds it too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual (double Line, double Group) Radii(double lambda)
    {
        double b = Radius(GroupWeight, lambda);
        return (Math.Min(Radius(LineWeight, lambda), b), b);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual double Value(ReadOnlySpan<double> beta, double lambda)
    {
        if (!beta.ContainsAnyExcept(0))
            return 0;
        if (Cone?.Contains(beta) == false)
            return double.PositiveInfinity;

        double ridge = 0;
        double curve = CurveNorm(beta);
        double line = Math.Abs(beta[0]);
        for (int k = 0; Ridge is not null && k < beta.Length; k++)
            ridge += Ridge[k] * beta[k] * beta[k] / 2;
        (double a, double b) = Radii(lambda);
        if (curve == 0)
            return ridge + a * line;
        double norms = UsesAlpha(line, curve, a, b)
            ? a * line + CurveRadius(a, b) * curve
            : b * Math.Sqrt(line * line + curve * curve);
        return ridge + norms;
    }

    /// <summary>The least lambda at which the group is zero, or at which it is a line if that is unpenalized.</summary>
    /// <param name="gradient">Minus the loss's gradient, with the penalized parts at zero.</param>
    public virtual double LambdaMax(ReadOnlySpan<double> gradient)
    {
        if (GroupWeight == 0)
            return 0;
        double ofLine = LineWeight == 0 ? 0 : Math.Abs(gradient[0]) / LineWeight;
        double ofGroup = Math.Sqrt(gradient[0] * gradient[0] + ScaledCurveSquares(gradient)) / GroupWeight;
        return Math.Max(ofLine, ofGroup);
    }

    /// <summary>How many columns cannot stay at zero under this gradient: none, the line, or all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual int ColumnsNeeded(ReadOnlySpan<double> gradient, double lambda)
    {
        if (IsExcluded)
            return 0;
        (double a, double b) = Radii(lambda);
        double line = Math.Min(Math.Abs(gradient[0]), a);
        bool needsLine = Math.Abs(gradient[0]) > a || a == 0;
        bool lineBringsCurves = needsLine && (a == b || Cone is not null) && GroupWeight < double.PositiveInfinity;
        if (b == 0 || lineBringsCurves || line * line + ScaledCurveSquares(gradient) > b * b)
            return gradient.Length;
        return needsLine ? 1 : 0;
    }

    /// <summary>
    /// The distance of minus the loss's gradient from the penalty's subgradients, in the orthonormal coordinates. It
    /// ignores <see cref="Cone"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual double Violation(ReadOnlySpan<double> beta, ReadOnlySpan<double> gradient, double lambda)
    {
        (double a, double b) = Radii(lambda);
        double line = gradient[0] - RidgeAt(0) * beta[0];
        double curve = CurveNorm(beta);
        if (curve == 0)
        {
            double used = Math.Min(Math.Abs(line), a);
            return Math.Max(LineViolation(beta[0], line, a), ViolationOfNoCurves(used, gradient, b));
        }

        (double kappa, bool alpha) = Multiplier(beta[0], curve, a, b);
        line -= alpha ? Math.CopySign(a, beta[0]) : kappa * beta[0];
        return Math.Sqrt(line * line + CurveViolationSquares(beta, gradient, kappa));
    }

    /// <summary>The divergence of the group's fit (Stein's degrees of freedom), from the diagonal of its Hessian.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual double DegreesOfFreedom(ReadOnlySpan<double> beta, ReadOnlySpan<double> hessianDiagonal, double lambda)
    {
        if (CountsEveryColumn)
            return beta.Length;
        (double a, double b) = Radii(lambda);
        double curve = CurveNorm(beta);
        (double kappa, bool alpha) = curve == 0 ? (0, true) : Multiplier(beta[0], curve, a, b);
        double ofLine = alpha ? hessianDiagonal[0] / (hessianDiagonal[0] + RidgeAt(0)) : 0;
        int firstInNorm = alpha ? 1 : 0;
        double ofNorm = curve == 0 ? 0 : NormFreedom(beta, hessianDiagonal, kappa, firstInNorm);
        return ofLine + ofNorm;
    }

    /// <summary>What is left of the group's radius for the curves once the line's gradient has reached a.</summary>
    public static double CurveRadius(double a, double b) => Math.Sqrt((b - a) * (b + a));

    /// <summary>The exact update of a line and its curves under a row-major Hessian.</summary>
    public virtual Block CreateBlock(double[] hessian, int size) =>
        Cone is null ? new CurveBlock(this, hessian, size) : new MonotoneBlock(this, hessian, size);

    protected static double Radius(double weight, double lambda) =>
        weight is 0 or double.PositiveInfinity ? weight : weight * lambda;

    protected static double LineViolation(double slope, double gradient, double a) =>
        slope == 0 ? Math.Max(Math.Abs(gradient) - a, 0) : Math.Abs(gradient - Math.CopySign(a, slope));

    /// <summary>
    /// The violation of curves that are zero, when the line's gradient takes up <paramref name="used"/> of their radius.
    /// </summary>
    protected double ViolationOfNoCurves(double used, ReadOnlySpan<double> gradient, double b)
    {
        if (gradient.Length == 1 || double.IsInfinity(b))
            return 0;
        double norm = Math.Sqrt(used * used + ScaledCurveSquares(gradient));
        return norm <= b ? 0 : Math.Sqrt(used * used + TensorPrimitives.SumOfSquares(gradient[1..])) * (1 - b / norm);
    }

    /// <summary>The squared violation of curves that are not zero, on which the norm acts as a ridge of kappa D*.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected double CurveViolationSquares(ReadOnlySpan<double> beta, ReadOnlySpan<double> gradient, double kappa)
    {
        double squares = 0;
        for (int k = 1; k < beta.Length; k++)
        {
            // A heavily penalized direction turns a gradient into far less movement, and carries more rounding.
            double d = MetricAt(k);
            double rest = gradient[k] - (RidgeAt(k) + kappa * d) * beta[k];
            squares += rest * rest / (1 + RidgeAt(k) + Math.Min(kappa, 1) * (d - 1));
        }

        return squares;
    }

    /// <summary>The degrees of freedom of the columns from <paramref name="first"/> on, which share one norm.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected double NormFreedom(ReadOnlySpan<double> beta, ReadOnlySpan<double> hessianDiagonal, double kappa, int first)
    {
        double trace = 0;
        double gained = 0;
        double kept = 0;
        for (int k = first; k < beta.Length; k++)
        {
            double h = hessianDiagonal[k];
            double d = MetricAt(k);
            double total = h + RidgeAt(k) + kappa * d;
            double share = d * beta[k] * beta[k];
            trace += h / total;
            gained += share * kappa * d * h / (total * total);
            kept += share * (h + RidgeAt(k)) / total;
        }

        // The norm does not curve along the coefficients themselves, so that direction is shrunk less.
        return trace + (kept > 0 ? gained / kept : 0);
    }

    /// <summary>The norm of the curves in the metric D*.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double CurveNorm(ReadOnlySpan<double> beta)
    {
        double sum = 0;
        for (int k = 1; k < beta.Length; k++)
            sum += MetricAt(k) * beta[k] * beta[k];
        return Math.Sqrt(sum);
    }

    /// <summary>
    /// The squared gradient of the curves in the scaled coordinates, which their radius is compared with.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ScaledCurveSquares(ReadOnlySpan<double> gradient)
    {
        // Screened curves have zeros here, and their metric is out of the cache.
        double sum = 0;
        for (int k = 1; k < gradient.Length; k++)
            sum += gradient[k] == 0 ? 0 : gradient[k] * gradient[k] / MetricAt(k);
        return sum;
    }

    private static bool UsesAlpha(double line, double curve, double a, double b) =>
        a < b && (a == 0 || Math.Abs(line) * CurveRadius(a, b) > a * curve);

    // The group norm acts on the curves as a ridge of kappa D*.
    private static (double Kappa, bool UsesAlpha) Multiplier(double line, double curve, double a, double b) =>
        UsesAlpha(line, curve, a, b)
            ? (CurveRadius(a, b) / curve, true)
            : (b / Math.Sqrt(line * line + curve * curve), false);
}
