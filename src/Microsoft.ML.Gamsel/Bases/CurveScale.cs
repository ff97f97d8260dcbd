namespace Microsoft.ML.Gamsel.Bases;

/// <summary>
/// What makes a basis's roughness comparable between features. Only a cubic spline in the feature's own units has the
/// integral of f''^2 as its penalty; any other basis is given the scale of a uniform feature.
/// </summary>
/// <param name="Bending">
/// The integral of f''^2 for the smoothest curve, with the feature in standard deviations.
/// <see cref="CurveBasis.Roughness"/> holds multiples of it.
/// </param>
/// <param name="Range">
/// The feature's range in standard deviations, which is how far the first function rises over it.
/// </param>
internal readonly record struct CurveScale(double Bending, double Range)
{
    /// <summary>On the unit interval the smoothest curve is a free beam's first mode, whose bending is 4.730^4.</summary>
    public static readonly CurveScale Uniform = new(500.564 / Math.Pow(12, 1.5), Math.Sqrt(12));

    public static CurveScale Of(CurveBasis basis)
    {
        if (!IsExact(basis))
            return Uniform;

        double[] knots = basis.Pieces.Breaks;
        double bending = 0;
        for (int piece = 1; basis.Size > 1 && piece < knots.Length; piece++)
        {
            ReadOnlySpan<double> f = basis.Function(1).Slice(4 * piece, 4);
            double width = knots[piece] - knots[piece - 1];
            double left = 2 * f[2];
            double right = left + 6 * f[3] * width;
            bending += width * (left * left + left * right + right * right) / 3;
        }

        return new CurveScale(bending / Math.Pow(basis.Slope, 3), basis.Slope * (knots[^1] - knots[0]));
    }

    /// <summary>
    /// How far each curve rises from one end of the range to the other, in units of the line's rise, after a 0 for the
    /// line.
    /// </summary>
    public static double[] Rises(CurveBasis basis)
    {
        Pieces pieces = basis.Pieces;
        return [.. Enumerable.Range(0, basis.Size).Select(k => k > 0 && IsExact(basis) ? Rise(k) / Rise(0) : 0)];

        double Rise(int k) =>
            pieces.Evaluate(basis.Function(k), pieces.Breaks[^1]) - pieces.Evaluate(basis.Function(k), pieces.Breaks[0]);
    }

    /// <summary>
    /// The slope of each curve's regression on the line over the knots, after a 0 for the line. mgcv takes this for a
    /// function's linear part.
    /// </summary>
    public static double[] SlopesOverKnots(CurveBasis basis)
    {
        Pieces pieces = basis.Pieces;
        return [.. Enumerable.Range(0, basis.Size).Select(k => k > 0 && IsExact(basis) ? WithLine(k) / WithLine(0) : 0)];

        double WithLine(int k) =>
            pieces.Breaks.Sum(knot => pieces.Evaluate(basis.Function(k), knot) * pieces.Evaluate(basis.Function(0), knot));
    }

    private static bool IsExact(CurveBasis basis) => basis is { IsCyclic: false, Pieces: { Degree: 3, Axis: null } };
}
