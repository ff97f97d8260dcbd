using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Microsoft.ML.Gamsel.Bases;

/// <summary>
/// The default basis: natural cubic splines with the exact penalty, the integral of the squared second derivative.
/// </summary>
internal static class NaturalSpline
{
    /// <summary>Places the knots, on a compressed axis if the feature has heavy tails.</summary>
    public static Pieces Plan(SortedValues values, BasisRequest request)
    {
        double median = values.Median();
        bool mayCompress = request is { CompressTails: true, Size: > 1, Knots: null } && values.Count > 2;
        Axis? axis = mayCompress ? HeavyTails.AxisFor(values, median) : null;

        // On a compressed axis, the separate line takes the place of one knot.
        int knots = axis is null ? request.Size + 1 : request.Size;
        return new Pieces(Knots.Place(values, request, knots, axis), 3, median, axis);
    }

    /// <param name="pieces">From <see cref="Plan"/>.</param>
    /// <param name="moments">Over the training rows.</param>
    /// <param name="nominalSize">See <see cref="CurveBasis.NominalSize"/>.</param>
    /// <param name="keepAll">See <see cref="DemmlerReinsch.Rotate"/>.</param>
    /// <param name="natural">
    /// False frees the second derivatives at the outer knots, which gives all cubic splines.
    /// </param>
    public static CurveBasis Build(
        Pieces pieces, PieceMoments moments, int nominalSize, bool keepAll = false, bool natural = true)
    {
        int length = pieces.Length;
        int size = pieces.Breaks.Length + (natural ? -1 : 1);
        double[] rented = ArrayPool<double>.Shared.Rent(size * length);
        Span<double> functions = rented.AsSpan(0, size * length);
        functions.Clear();
        pieces.WriteAxisLine(functions);
        WriteWhitenedCurves(pieces, functions[length..], natural);
        CurveBasis basis =
            DemmlerReinsch.Rotate(pieces, moments, functions[..length], functions[length..], nominalSize, keepAll);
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

    /// <summary>
    /// Whether a basis spans all natural splines on its knots, as <see cref="RisingConditions"/> needs.
    /// </summary>
    public static bool HasAllDirections(CurveBasis basis) =>
        basis.Pieces is { Degree: 3, Axis: null or { Compressed: true } }
        && basis.Size == basis.Pieces.Breaks.Length - (basis.Pieces.HasSeparateLine ? 0 : 1);

    /// <summary>
    /// A square matrix, by rows, whose product with the coefficients has no negative entry only if the term rises
    /// everywhere. On a piece the derivative is a parabola, which lies within its Bezier control points; those at the
    /// knots lie between their neighbours, so the middle ones decide. The outer pieces continue the end slopes.
    /// </summary>
    public static double[] RisingConditions(CurveBasis basis)
    {
        double[] knots = basis.Pieces.Breaks;
        int size = basis.Size;
        var conditions = new double[size * size];
        for (int k = 0; k < size; k++)
        {
            ReadOnlySpan<double> f = basis.Function(k);
            for (int piece = 1; piece < knots.Length; piece++)
            {
                double width = knots[piece] - knots[piece - 1];
                conditions[(piece - 1) * size + k] = f[4 * piece + 1] + f[4 * piece + 2] * width;
            }

            if (basis.Pieces.HasSeparateLine)
                conditions[(size - 1) * size + k] = f[^1];
        }

        return conditions;
    }

    /// <summary>
    /// A natural spline is fixed, up to a line, by its second derivatives g at the inner knots, and its penalty is g'Rg
    /// for a tridiagonal R = LL'. The columns of the inverse of L' therefore have the identity as their penalty.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void WriteWhitenedCurves(Pieces pieces, Span<double> functions, bool natural)
    {
        double[] knots = pieces.Breaks;
        int inner = knots.Length - 2;
        int first = natural ? 1 : 0;
        int last = natural ? inner : inner + 1;
        Span<double> diagonal = stackalloc double[knots.Length];
        Span<double> below = stackalloc double[knots.Length];
        Span<double> second = stackalloc double[knots.Length];
        for (int i = first; i <= last; i++)
        {
            int before = Math.Max(i - 1, 0);
            int after = Math.Min(i + 1, inner + 1);
            diagonal[i] = Math.Sqrt((knots[after] - knots[before]) / 3 - below[before] * below[before]);
            below[i] = (knots[after] - knots[i]) / 6 / diagonal[i];
        }

        for (int k = first; k <= last; k++)
        {
            second[k] = 1 / diagonal[k];
            for (int i = k - 1; i >= first; i--)
                second[i] = -below[i] * second[i + 1] / diagonal[i];

            Span<double> f = functions.Slice((k - first) * pieces.Length, pieces.Length);
            double value = 0;
            double slope = 0;
            for (int i = 0; i <= inner; i++)
            {
                double h = knots[i + 1] - knots[i];
                double c2 = second[i] / 2;
                double c3 = (second[i + 1] - second[i]) / (6 * h);
                f[4 * i + 4] = value;
                f[4 * i + 5] = slope;
                f[4 * i + 6] = c2;
                f[4 * i + 7] = c3;
                value += h * (slope + h * (c2 + h * c3));
                slope += h * (second[i] + second[i + 1]) / 2;
            }

            f[4 * knots.Length] = value;
            f[4 * knots.Length + 1] = slope;
        }
    }
}
