using System.Buffers;
using System.Numerics.Tensors;

namespace Microsoft.ML.Gamsel.Bases;

/// <summary>The default basis: natural cubic splines with the exact penalty, the integral of the squared second derivative.</summary>
internal static class NaturalSpline
{
    /// <summary>Places the knots, on a compressed axis if the feature has heavy tails.</summary>
    public static Pieces Plan(SortedValues values, BasisRequest request)
    {
        double median = values.Median();
        if (request.Knots is { } own && request.Size > 1)
            return new Pieces([values.Minimum, .. own.Where(knot => knot > values.Minimum && knot < values.Maximum).Distinct().Order(), values.Maximum], 3, median);

        Axis? axis = request.CompressTails && request.Size > 1 && values.Count > 2 ? HeavyTails.AxisFor(values, median) : null;
        var knots = new double[Math.Min(axis is null ? request.Size + 1 : request.Size, values.Count)];
        for (int k = 0; k < knots.Length; k++)
            knots[k] = values.DistinctQuantile(k, knots.Length - 1, axis);

        // Far out in a compressed tail, neighbouring values can round to one point.
        return new Pieces(axis is null ? knots : [.. knots.Distinct()], 3, median, axis);
    }

    /// <param name="pieces">From <see cref="Plan"/>.</param>
    /// <param name="moments">Over the training rows.</param>
    /// <param name="nominalSize">See <see cref="CurveBasis.NominalSize"/>.</param>
    /// <param name="keepAll">See <see cref="DemmlerReinsch.Rotate"/>.</param>
    public static CurveBasis Build(Pieces pieces, PieceMoments moments, int nominalSize, bool keepAll = false)
    {
        int length = pieces.Length, size = pieces.Breaks.Length - 1;
        double[] rented = ArrayPool<double>.Shared.Rent(size * length);
        Span<double> functions = rented.AsSpan(0, size * length);
        functions.Clear();
        pieces.WriteAxisLine(functions);
        WriteWhitenedCurves(pieces, functions[length..]);
        CurveBasis basis = DemmlerReinsch.Rotate(pieces, moments, functions[..length], functions[length..], nominalSize, keepAll);
        ArrayPool<double>.Shared.Return(rented);
        if (!pieces.HasSeparateLine)
            return basis;

        // Every function of the compressed axis is a curve in x, its line too, and costs what D* says.
        for (int k = 0; k < basis.Size; k++)
        {
            Span<double> function = basis.Functions.AsSpan(k * length, length);
            TensorPrimitives.Divide(function, Math.Sqrt(basis.Roughness[k]), function);
        }

        var line = new double[length];
        line[^1] = 1;
        return DemmlerReinsch.Rotate(pieces, moments, line, basis.Functions, nominalSize, keepAll);
    }

    /// <summary>Whether a basis spans all natural splines on its knots, as <see cref="RisingConditions"/> needs.</summary>
    public static bool HasAllDirections(CurveBasis basis) =>
        basis.Pieces is { Degree: 3, Axis: null or { Compressed: true } } && basis.Size == basis.Pieces.Breaks.Length - (basis.Pieces.HasSeparateLine ? 0 : 1);

    /// <summary>
    /// A square matrix, by rows, whose product with the coefficients has no negative entry only if the term rises everywhere.
    /// On a piece the derivative is a parabola, which lies within its Bezier control points; those at the knots lie between
    /// their neighbours, so the middle ones decide. The outer pieces continue the end slopes.
    /// </summary>
    public static double[] RisingConditions(CurveBasis basis)
    {
        (double[] knots, int size) = (basis.Pieces.Breaks, basis.Size);
        var conditions = new double[size * size];
        for (int k = 0; k < size; k++)
        {
            ReadOnlySpan<double> f = basis.Function(k);
            for (int piece = 1; piece < knots.Length; piece++)
                conditions[(piece - 1) * size + k] = f[4 * piece + 1] + f[4 * piece + 2] * (knots[piece] - knots[piece - 1]);
            if (basis.Pieces.HasSeparateLine)
                conditions[(size - 1) * size + k] = f[^1];
        }

        return conditions;
    }

    // A natural spline is fixed, up to a line, by its second derivatives g at the inner knots, and its penalty is g'Rg for a
    // tridiagonal R = LL'. The columns of the inverse of L' therefore have the identity as their penalty.
    private static void WriteWhitenedCurves(Pieces pieces, Span<double> functions)
    {
        double[] knots = pieces.Breaks;
        int inner = knots.Length - 2;
        Span<double> diagonal = stackalloc double[knots.Length], below = stackalloc double[knots.Length], second = stackalloc double[knots.Length];
        for (int i = 1; i <= inner; i++)
        {
            diagonal[i] = Math.Sqrt((knots[i + 1] - knots[i - 1]) / 3 - below[i - 1] * below[i - 1]);
            below[i] = (knots[i + 1] - knots[i]) / 6 / diagonal[i];
        }

        for (int k = 1; k <= inner; k++)
        {
            second[k] = 1 / diagonal[k];
            for (int i = k - 1; i >= 1; i--)
                second[i] = -below[i] * second[i + 1] / diagonal[i];

            Span<double> f = functions.Slice((k - 1) * pieces.Length, pieces.Length);
            double value = 0, slope = 0;
            for (int i = 0; i <= inner; i++)
            {
                double h = knots[i + 1] - knots[i], c2 = second[i] / 2, c3 = (second[i + 1] - second[i]) / (6 * h);
                (f[4 * i + 4], f[4 * i + 5], f[4 * i + 6], f[4 * i + 7]) = (value, slope, c2, c3);
                value += h * (slope + h * (c2 + h * c3));
                slope += h * (second[i] + second[i + 1]) / 2;
            }

            (f[4 * knots.Length], f[4 * knots.Length + 1]) = (value, slope);
        }
    }
}
