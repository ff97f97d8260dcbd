using Microsoft.ML.Gamsel.Terms.Bases;

namespace Microsoft.ML.Gamsel.Model;

/// <summary>One fitted curve. Piece s starts at break s - 1; the first piece, left of every break, is written around the first.</summary>
/// <param name="Breaks">Rising; there is one more piece than breaks.</param>
/// <param name="Degree">The degree of every piece.</param>
/// <param name="Coefficients">For each piece, the coefficients of the powers 0 to degree of the distance from its start.</param>
/// <param name="Axis">The scale of the breaks, or null for the feature's own.</param>
internal sealed record PiecewisePolynomial(double[] Breaks, int Degree, double[] Coefficients, Axis? Axis = null)
{
    public double Evaluate(double x)
    {
        (int piece, double u) = Pieces.Locate(Breaks, Axis?.Map(x) ?? x);
        return Horner(Coefficients.AsSpan(piece * (Degree + 1), Degree + 1), u);
    }

    public static double Horner(ReadOnlySpan<double> coefficients, double u)
    {
        double value = 0;
        for (int power = coefficients.Length - 1; power >= 0; power--)
            value = value * u + coefficients[power];
        return value;
    }
}
