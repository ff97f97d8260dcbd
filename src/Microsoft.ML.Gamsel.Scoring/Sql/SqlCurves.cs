using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>Writes one model's curves: as a formula for each piece while the database has room, and then as tables.</summary>
internal sealed class SqlCurves(SqlSyntax syntax)
{
    // A power may reach 10 to this. It is far beyond any score, and short of the overflow that is an error in most databases.
    private const double MostDigits = 200;

    private int _room = syntax.MostWrittenCoefficients;

    /// <summary>What <see cref="PiecewisePolynomial.Evaluate"/> gives; anything if the number is NULL.</summary>
    public string Write(SqlScope scope, PiecewisePolynomial curve, string x)
    {
        string t = OnAxis(scope, curve, x);
        double[] breaks = Array.ConvertAll(curve.Breaks, SqlNumbers.JustBelow);
        if (curve.Coefficients.Length <= _room)
        {
            _room -= curve.Coefficients.Length;
            return syntax.ByPiece(t, breaks, piece => Horner(
                Degree(curve, piece),
                power => syntax.Number(Coefficient(curve, piece, power)),
                $"({t} - {syntax.Number(Origin(curve, piece))})"));
        }

        // A piece's row has its origin, and then its coefficients.
        int width = curve.Degree + 2;
        IEnumerable<double> table = Enumerable.Range(0, breaks.Length + 1).SelectMany(piece => Enumerable
            .Range(0, curve.Degree + 1)
            .Select(power => Coefficient(curve, piece, power))
            .Prepend(Origin(curve, piece)));
        Func<int, string> row = syntax.Read(scope, table, Invariant($"{width} * {syntax.CountBelow(t, breaks)}"), width);
        string distance = $"({t} - {row(0)})";
        return Horner(curve.Degree, power => row(power + 1), curve.Degree > 1 ? scope.Let(distance) : distance);
    }

    private static double Origin(PiecewisePolynomial curve, int piece) => curve.Breaks[Math.Max(piece - 1, 0)];

    private static double Coefficient(PiecewisePolynomial curve, int piece, int power) =>
        curve.Coefficients[piece * (curve.Degree + 1) + power];

    private static int Degree(PiecewisePolynomial curve, int piece) =>
        Enumerable.Range(0, curve.Degree + 1).LastOrDefault(power => Coefficient(curve, piece, power) != 0);

    // Bracketed to the left, where a parser's stack stays shallow.
    private static string Horner(int degree, Func<int, string> coefficient, string distance)
    {
        string value = coefficient(degree);
        for (int power = degree - 1; power >= 0; power--)
            value = $"({value} * {distance} + {coefficient(power)})";
        return value;
    }

    // The distance from its origin that an outer piece may be evaluated at.
    private static double Reach(PiecewisePolynomial curve, int piece) =>
        Math.Pow(10, MostDigits / Math.Max(Degree(curve, piece), 1));

    private string OnAxis(SqlScope scope, PiecewisePolynomial curve, string x)
    {
        string t = x;
        if (curve.Axis is { } axis)
        {
            string standardized = $"({x} - {syntax.Number(axis.Center)}) / {syntax.Number(axis.Spread)}";
            t = scope.Let(axis.Compressed ? syntax.Asinh(standardized) : standardized);
        }

        int last = curve.Breaks.Length;
        double low = Origin(curve, 0) - Reach(curve, 0);
        double high = Origin(curve, last) + Reach(curve, last);
        bool mayOverflow = (curve.Axis?.Map(float.MaxValue) ?? float.MaxValue) > Math.Min(-low, high);
        return mayOverflow ? scope.Let(syntax.Clamp(t, low, high)) : t;
    }
}
