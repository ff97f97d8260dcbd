#if NET
using System.Numerics;
#endif
using System.Runtime.CompilerServices;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>
/// One fitted curve. Piece s starts at break s - 1; the first piece, left of every break, is written around the first.
/// </summary>
/// <param name="Breaks">Rising; there is one more piece than breaks.</param>
/// <param name="Degree">The degree of every piece.</param>
/// <param name="Coefficients">For each piece, those of the powers 0 to degree of the distance from its start.</param>
/// <param name="Axis">The scale of the breaks, or null for the feature's own.</param>
internal sealed record PiecewisePolynomial(double[] Breaks, int Degree, double[] Coefficients, Axis? Axis = null)
{
    /// <summary>The piece that holds a point of the axis, and the point's distance from the piece's origin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (int Piece, double Distance) Locate(ReadOnlySpan<double> breaks, double t)
    {
        // Counting has no branch to mispredict, so it beats a binary search at these sizes.
        int piece = 0;
        int k = 0;
#if NET
        // A comparison that holds is -1 in its lane.
        Vector<long> counts = default;
        for (; k + Vector<double>.Count <= breaks.Length; k += Vector<double>.Count)
            counts -= Vector.GreaterThanOrEqual(Vector.Create(t), Vector.Create(breaks[k..]));
#endif
        for (; k < breaks.Length; k++)
            piece += t >= breaks[k] ? 1 : 0;
#if NET
        piece += (int)Vector.Sum(counts);
#endif
        return (piece, t - breaks[Math.Max(piece - 1, 0)]);
    }

    public static double Horner(ReadOnlySpan<double> coefficients, double u)
    {
        double value = 0;
        for (int power = coefficients.Length - 1; power >= 0; power--)
            value = value * u + coefficients[power];
        return value;
    }

    public double Evaluate(double x)
    {
        (int piece, double u) = Locate(Breaks, Axis?.Map(x) ?? x);
        int order = Degree + 1;
        return Horner(Coefficients.AsSpan(piece * order, order), u);
    }
}
