namespace Microsoft.ML.Gamsel.Bases;

/// <summary>
/// The wide stretches of a feature's range that hold no rows. A spline carries the slopes at their ends far into them, and
/// nothing checks it there, so the fitted curve is replaced by a straight bridge. That changes no row's score.
/// </summary>
/// <param name="Stretches">Rising, in the feature's units.</param>
internal sealed record Gaps((double From, double To)[] Stretches)
{
    // Of the range on the curve's axis. Narrower ones lie within the distance between the knots of a default basis.
    private const double LeastWidth = 0.05;

    // Times the mean step between the other values, so that evenly spaced values keep a smooth curve.
    private const double LeastSteps = 5;

    // On a compressed axis a bridge must cancel the term's line in x. Cubics of this width do so within 1e-5 of it.
    private const double CubicWidth = 0.25;

    private const int Order = 4;

    /// <returns>Null if there are none.</returns>
    public static Gaps? Find(SortedValues sample, Axis? axis)
    {
        ReadOnlySpan<float> x = sample.Values;
        double range = Map(axis, x[^1]) - Map(axis, x[0]);
        List<(double From, double To)> wide = [];
        for (int i = 1; i < x.Length; i++)
        {
            // An axis stretches nothing by more than its unit, which clears most steps without mapping them.
            bool mayBeWide = ((double)x[i] - x[i - 1]) / (axis?.Spread ?? 1) > LeastWidth * range;
            if (mayBeWide && Width((x[i - 1], x[i])) > LeastWidth * range)
                wide.Add((x[i - 1], x[i]));
        }

        int steps = Math.Max(x.Length - 2, 1);
        wide.RemoveAll(gap => Width(gap) < LeastSteps * (range - Width(gap)) / steps);
        return wide.Count > 0 ? new Gaps([.. wide]) : null;

        double Width((double From, double To) gap) => Map(axis, gap.To) - Map(axis, gap.From);
    }

    /// <summary>The gaps once the curve no longer passes through some values: those that meet at one become one.</summary>
    public Gaps Without(float[] values)
    {
        List<(double From, double To)> joined = [];
        foreach ((double from, double to) in Stretches)
        {
            if (joined.Count > 0 && joined[^1].To == from && values.Contains((float)from))
                joined[^1] = (joined[^1].From, to);
            else
                joined.Add((from, to));
        }

        return new Gaps([.. joined]);
    }

    /// <summary>The same term, but straight on its curve's axis across each gap.</summary>
    public TermEffect Bridge(TermEffect term)
    {
        if (term.Curve is not { } curve)
            return term;

        int mostCubics = (Pieces.MostBreaks - curve.Breaks.Length) / Stretches.Length - 1;
        foreach ((double from, double to) in Stretches)
            curve = Bridge(curve, term.Slope, Map(curve.Axis, from), Map(curve.Axis, to), mostCubics);
        return term with { Curve = curve };
    }

    private static double Map(Axis? axis, double x) => axis?.Map(x) ?? x;

    private static PiecewisePolynomial Bridge(PiecewisePolynomial curve, double slope, double from, double to, int mostCubics)
    {
        // Only a compressed axis has a separate line, which on that axis is this multiple of sinh.
        double line = slope * (curve.Axis?.Spread ?? 0);
        int cubics = line == 0 ? 1 : Math.Min((int)Math.Ceiling((to - from) / CubicWidth), mostCubics);
        double start = Around(curve, from)[0] + Line(from);
        double rise = (Around(curve, to)[0] + Line(to) - start) / (to - from);

        int before = curve.Breaks.Count(knot => knot < from);
        int through = curve.Breaks.Count(knot => knot <= to);
        List<double> breaks = [.. curve.Breaks[..before]];
        List<double> coefficients = before > 0
            ? [.. curve.Coefficients[..((before + 1) * Order)]]
            : [.. Shift(curve.Coefficients, from - curve.Breaks[0])];
        double width = (to - from) / cubics;
        for (int k = 0; k < cubics; k++)
        {
            // Hermite's cubic, from the values and slopes at both ends.
            double left = from + k * width;
            double chord = (Value(left + width) - Value(left)) / width;
            double first = Slope(left) - chord;
            double last = Slope(left + width) - chord;
            breaks.Add(left);
            coefficients.AddRange([Value(left), Slope(left), -(2 * first + last) / width, (first + last) / (width * width)]);
        }

        return curve with
        {
            Breaks = [.. breaks, to, .. curve.Breaks[through..]],
            Coefficients = [.. coefficients, .. Around(curve, to), .. curve.Coefficients[((through + 1) * Order)..]],
        };

        double Line(double t) => line == 0 ? 0 : line * Math.Sinh(t);

        double Value(double t) => start + rise * (t - from) - Line(t);

        double Slope(double t) => line == 0 ? rise : rise - line * Math.Cosh(t);
    }

    // The cubic that holds a point, written around that point.
    private static double[] Around(PiecewisePolynomial curve, double t)
    {
        (int piece, double distance) = PiecewisePolynomial.Locate(curve.Breaks, t);
        return Shift(curve.Coefficients.AsSpan(piece * Order), distance);
    }

    private static double[] Shift(ReadOnlySpan<double> c, double u) =>
        [PiecewisePolynomial.Horner(c[..Order], u), c[1] + u * (2 * c[2] + 3 * u * c[3]), c[2] + 3 * u * c[3], c[3]];
}
