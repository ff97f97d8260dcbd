using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Microsoft.ML.Gamsel.Bases;

/// <summary>
/// A basis as combinations of B-splines, of which a row has four neighbouring ones whatever their number: cubic ones
/// for splines, and the pieces' indicators for steps. The outer pieces continue the end splines as lines.
/// </summary>
internal sealed class PieceSplines
{
    /// <summary>The splines that a row has: its quad.</summary>
    public const int PerRow = 4;

    // Cross products of splines are multiplied by two coefficients, whose size may come from cancellation. Up to this
    // size, for functions of norm 1, the rounding that results is about 1e-8 at most.
    private const double LargestCoefficient = 1e4;

    // What a combination may miss its function by. More would mean that the function is not such a spline.
    private const double Rounding = 1e-9;

    private readonly Pieces _pieces;

    /// <param name="curve">The basis, of cubics or of steps.</param>
    /// <param name="shifts">What to take from each function, where it is missing too; empty for nothing.</param>
    public PieceSplines(CurveBasis curve, ReadOnlySpan<double> shifts)
    {
        _pieces = curve.Pieces;
        int count = _pieces.Count;
        Origins = new double[count + 1];
        _pieces.WriteOrigins(Origins);
        Starts = new int[count + 1];
        Polynomials = new Vector256<double>[(count + 1) * PerRow];
        if (_pieces.Order == PerRow)
            WriteCubics();
        else
            WriteIndicators();
        int splines = Starts[count - 1] + PerRow;

        // A shifted function is not zero where it is missing, so those rows get one more indicator.
        PieceCount = shifts.IsEmpty ? count : count + 1;
        Width = shifts.IsEmpty ? splines : splines + 1;
        Starts[count] = Width - PerRow;
        Polynomials[count * PerRow] = Vector256.Create(0.0, 0, 0, 1);

        Coefficients = new double[curve.Size * Width];
        IsExpressed = new bool[curve.Size];
        for (int k = 0; k < curve.Size; k++)
        {
            Span<double> own = Coefficients.AsSpan(k * Width, Width);
            IsExpressed[k] = TryExpress(curve.Function(k), own[..splines]);
            for (int j = 0; !shifts.IsEmpty && j < Width; j++)
                own[j] -= shifts[k];
        }
    }

    /// <summary>Whether the splines give each function with digits to spare. If not, its coefficients mean nothing.</summary>
    public bool[] IsExpressed { get; }

    /// <summary>The number of splines.</summary>
    public int Width { get; }

    /// <summary>The pieces whose rows have any. That of missing values comes last, and may be left out.</summary>
    public int PieceCount { get; }

    public double[] Origins { get; }

    /// <summary>Each piece's first spline.</summary>
    public int[] Starts { get; }

    /// <summary>For each piece and power of the distance from its origin, the coefficients of its four splines.</summary>
    public Vector256<double>[] Polynomials { get; }

    /// <summary>Of each function on the splines, less its separate line.</summary>
    public double[] Coefficients { get; }

    private void WriteIndicators()
    {
        for (int piece = 0; piece < _pieces.Count; piece++)
        {
            Starts[piece] = piece;
            Polynomials[piece * PerRow] = Vector256.Create(1.0, 0, 0, 0);
        }
    }

    private void WriteCubics()
    {
        int last = _pieces.Count - 1;
        for (int piece = 1; piece < last; piece++)
        {
            Starts[piece] = piece - 1;
            WriteCubics(piece);
        }

        double firstSlope = 3 / WidthOf(1);
        Polynomials[0] = Vector256.Create(1.0, 0, 0, 0);
        Polynomials[1] = Vector256.Create(-firstSlope, firstSlope, 0, 0);
        double lastSlope = 3 / WidthOf(last - 1);
        Starts[last] = Starts[last - 1];
        Polynomials[last * PerRow] = Vector256.Create(0.0, 0, 0, 1);
        Polynomials[last * PerRow + 1] = Vector256.Create(0, 0, -lastSlope, lastSlope);
    }

    // The recurrence of Cox and de Boor, on polynomials: each spline hands its share to two of the next degree.
    private void WriteCubics(int piece)
    {
        Span<Vector256<double>> splines = [Vector256.Create(1.0, 0, 0, 0), default, default, default];
        for (int degree = 1; degree < PerRow; degree++)
        {
            Vector256<double> carried = default;
            for (int j = 0; j < degree; j++)
            {
                double left = Knot(piece + j - degree, piece);
                double right = Knot(piece + j, piece);
                Vector256<double> share = splines[j] / (right - left);
                Vector256<double> timesDistance = Vector256.Create(0, share[0], share[1], share[2]);
                splines[j] = carried + right * share - timesDistance;
                carried = timesDistance - left * share;
            }

            splines[degree] = carried;
        }

        for (int power = 0; power < PerRow; power++)
        {
            Polynomials[piece * PerRow + power] =
                Vector256.Create(splines[0][power], splines[1][power], splines[2][power], splines[3][power]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryExpress(ReadOnlySpan<double> function, Span<double> coefficients)
    {
        int order = _pieces.Order;
        for (int j = 0; j < coefficients.Length; j++)
        {
            coefficients[j] = order == PerRow ? Blossom(function, j) : function[Math.Min(j, _pieces.Count - 1) * order];
            if (!(Math.Abs(coefficients[j]) <= LargestCoefficient))
                return false;
        }

        for (int piece = 0; piece < _pieces.Count; piece++)
        {
            Vector256<double> own = Vector256.Create<double>(coefficients[Starts[piece]..]);
            double width = WidthOf(Math.Clamp(piece, 1, _pieces.Count - 2));
            double error = 0;
            for (int power = PerRow - 1; power >= 0; power--)
            {
                double wanted = power < order ? function[piece * order + power] : 0;
                error = error * width + Math.Abs(Vector256.Dot(own, Polynomials[piece * PerRow + power]) - wanted);
            }

            if (!(error <= Rounding))
                return false;
        }

        return true;
    }

    // A spline's coefficient is the blossom, at its three inner knots, of any piece under it. The widest rounds least.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Blossom(ReadOnlySpan<double> function, int spline)
    {
        int widest = Math.Max(spline - 2, 1);
        for (int piece = widest + 1; piece <= Math.Min(spline + 1, _pieces.Count - 2); piece++)
            widest = WidthOf(piece) > WidthOf(widest) ? piece : widest;
        double a = Knot(spline - 2, widest);
        double b = Knot(spline - 1, widest);
        double c = Knot(spline, widest);
        ReadOnlySpan<double> f = function.Slice(widest * PerRow, PerRow);
        return f[0] + f[1] * (a + b + c) / 3 + f[2] * (a * b + b * c + a * c) / 3 + f[3] * a * b * c;
    }

    // From a piece's origin. The outer knots repeat.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Knot(int index, int piece) =>
        _pieces.Breaks[Math.Clamp(index, 0, _pieces.Breaks.Length - 1)] - Origins[piece];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double WidthOf(int innerPiece) => _pieces.Breaks[innerPiece] - _pieces.Breaks[innerPiece - 1];
}
