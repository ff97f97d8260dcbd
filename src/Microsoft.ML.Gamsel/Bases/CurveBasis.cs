using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Bases;

/// <summary>
/// A numeric feature's basis: functions with mean 0 that are orthonormal over the training rows, and 0 where it is
/// missing.
/// </summary>
/// <param name="Pieces">The space of the functions.</param>
/// <param name="Functions">
/// The functions, one after another. The first is the standardized feature, unless they are steps or a cycle.
/// </param>
/// <param name="Roughness">The paper's D*: 1 for the line, then each curve's penalty over the smoothest one's.</param>
/// <param name="Mean">The feature's mean.</param>
/// <param name="Slope">The first function's slope.</param>
/// <param name="NominalSize">
/// The size that degrees of freedom were asked for; a basis that came out smaller gets its share of them.
/// </param>
/// <param name="Trends">
/// Of step functions, which have no line among them: the slope of the least-squares line through each.
/// Zeros for a cycle.
/// </param>
internal sealed record CurveBasis(
    Pieces Pieces,
    double[] Functions,
    double[] Roughness,
    double Mean,
    double Slope,
    int NominalSize,
    double[]? Trends = null)
{
    // In degrees of freedom. The steps are many only when the roughness spans many powers of ten.
    private const double RidgeTolerance = 1e-12;
    private const int MostRidgeSteps = 500;

    // A sum under this share of its summands' size is what rounding left of them.
    private const double Rounding = 1e-11;

    /// <summary>Whether the first function is the line.</summary>
    internal bool HasLine => Trends is null;

    /// <summary>
    /// Whether the functions are periodic. None is then a line, but to the solver and the sampler the smoothest plays its
    /// part, so that a cycle is smoothed as any curve is.
    /// </summary>
    internal bool IsCyclic { get; init; }

    internal int Size => Roughness.Length;

    public ReadOnlySpan<double> Function(int k) => Functions.AsSpan(k * Pieces.Length, Pieces.Length);

    /// <summary>Adds the sum of the functions times their coefficients.</summary>
    public void Combine(ReadOnlySpan<double> coefficients, Span<double> function) =>
        VectorKernels.AddRows(Functions, Pieces.Length, coefficients, function[..Pieces.Length]);

    /// <summary>Writes every function's value at x.</summary>
    public void Evaluate(double x, Span<double> values)
    {
        (int piece, double u) = Pieces.Locate(Pieces.Breaks, Pieces.Axis?.Map(x) ?? x);
        for (int k = 0; k < Size; k++)
        {
            ReadOnlySpan<double> function = Function(k);
            double curve = PiecewisePolynomial.Horner(function.Slice(piece * Pieces.Order, Pieces.Order), u);
            values[k] = curve + function[^1] * (x - Pieces.Center);
        }
    }

    /// <summary>
    /// The ridge psi under which this term alone would have <paramref name="degreesOfFreedom"/>, its line counted.
    /// </summary>
    public double RidgeFor(double degreesOfFreedom) =>
        Size == 1 ? 0 : RidgeForCurves((degreesOfFreedom - 1) * (Size - 1) / (NominalSize - 1));

    /// <summary>
    /// The psi at which the curves' shrinkage factors 1 / (1 + psi d) add up to <paramref name="target"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double RidgeForCurves(double target)
    {
        if (target <= 0)
            return double.PositiveInfinity;

        // The sum is convex and falls, so Newton's method rises to the root from 0 and never overshoots.
        double psi = 0;
        for (int iteration = 0; iteration < MostRidgeSteps; iteration++)
        {
            double excess = -target;
            double slope = 0;
            foreach (double d in Roughness.AsSpan(1))
            {
                double shrinkage = 1 / (1 + psi * d);
                excess += shrinkage;
                slope += d * shrinkage * shrinkage;
            }

            if (excess <= RidgeTolerance)
                break;
            psi += excess / slope;
        }

        return psi;
    }

    /// <summary>Adds to a shape the term with these coefficients; one coefficient is the line alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Describe(ReadOnlySpan<double> coefficients, Shape shape)
    {
        shape.MeanSquare += TensorPrimitives.SumOfSquares(coefficients);
        shape.Trend = HasLine
            ? coefficients[0] * Slope
            : TensorPrimitives.Dot(coefficients, Trends.AsSpan(0, coefficients.Length));
        if (HasLine && !coefficients[1..].ContainsAnyExcept(0))
        {
            shape.Slope = shape.Trend;
            shape.Intercept -= shape.Slope * Mean;
            return;
        }

        var function = new double[Pieces.Length];
        Combine(coefficients, function);

        // The slopes of the two outer pieces, and of the separate line.
        ReadOnlySpan<int> slopes = [1, (Pieces.Count - 1) * Pieces.Order + 1, Pieces.Length - 1];
        foreach (int at in slopes)
        {
            if (IsRounding(function[at], at, coefficients))
                function[at] = 0;
        }

        shape.Slope = function[^1];
        shape.Intercept -= shape.Slope * Pieces.Center;
        shape.Curve = new PiecewisePolynomial(Pieces.Breaks, Pieces.Degree, function[..^1], Pieces.Axis);
    }

    // A monotone curve's level end is a sum that cancels. Far enough out, what rounding leaves of it would turn the
    // curve back.
    private bool IsRounding(double value, int at, ReadOnlySpan<double> coefficients)
    {
        double squares = 0;
        for (int k = 0; k < coefficients.Length; k++)
            squares += Function(k)[at] * Function(k)[at];
        return Math.Abs(value) <= Rounding * Math.Sqrt(squares) * TensorPrimitives.Norm(coefficients);
    }
}
