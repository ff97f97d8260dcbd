using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Bases;

/// <summary>
/// The basis of a cycle: cubic splines whose value, slope and curvature are the same at 0 and at the period, with the
/// integral of the squared second derivative over the whole period as their penalty.
/// </summary>
internal static class PeriodicSpline
{
    /// <summary>It takes two waves to put a peak at any phase.</summary>
    public const int LeastSize = 2;

    /// <summary>Places the knots. The outer two are 0 and the period, wherever the values lie.</summary>
    public static Pieces Plan(SortedValues values, BasisRequest request, double period)
    {
        int parts = Math.Max(request.Size, LeastSize) + 1;
        IEnumerable<int> inner = Enumerable.Range(1, parts - 1);
        IEnumerable<double> knots = request.Knots ?? request.KnotPlacement switch
        {
            KnotPlacement.Even => inner.Select(k => period * k / parts),
            KnotPlacement.RowQuantiles => inner.Select(k => values.RowQuantile((double)k / parts)),
            _ => Spread(Ring(values.Values.ToArray().Select(x => (double)x), period), parts),
        };

        // Quantiles of the rows can all fall on one common value.
        double[] ring = Ring(knots, period);
        if (ring.Length - 2 < LeastSize)
            ring = Ring([.. ring, values.Minimum, values.Maximum], period);
        return new Pieces(ring, Degree: 3, values.Median());
    }

    /// <summary>The pieces of a spline of at most this size, with knots among the fine ones.</summary>
    public static Pieces Refine(Pieces coarse, FineKnots fine, int size) =>
        coarse with { Breaks = Spread(Ring(fine.Values, coarse.Breaks[^1]), size + 1) };

    /// <param name="pieces">From <see cref="Plan"/>.</param>
    /// <param name="moments">Over the training rows.</param>
    /// <param name="nominalSize">See <see cref="CurveBasis.NominalSize"/>.</param>
    public static CurveBasis Build(Pieces pieces, PieceMoments moments, int nominalSize)
    {
        int length = pieces.Length;
        int last = pieces.Breaks.Length - 1;
        double period = pieces.Breaks[last];
        double lastWidth = period - pieces.Breaks[last - 1];
        var functions = new double[pieces.Breaks.Length * length];
        NaturalSpline.WriteWhitenedCurves(pieces, functions, natural: false);

        // Each function starts with no value and no slope. These are what it has gained at the period.
        double[] slopes = OfEach(f => f[4 * (last + 1) + 1]);
        Cancel(slopes, functions);
        double[] curvatures = OfEach(f => 2 * f[4 * last + 2] + 6 * f[4 * last + 3] * lastWidth - 2 * f[4 + 2]);
        Cancel(curvatures, functions);

        // A line closes what is left, and has no penalty.
        var line = new double[length];
        pieces.WriteAxisLine(line);
        foreach ((int k, double rise) in OfEach(f => f[4 * (last + 1)]).Index())
            VectorKernels.AddScaled(-rise / period, line, functions.AsSpan(k * length, length));

        // No line is in the space, so zero holds its place in the rotation.
        CurveBasis rotated = DemmlerReinsch.Rotate(pieces, moments, new double[length], functions, nominalSize, keepAll: false);
        var trends = new double[rotated.Size - 1];
        return new CurveBasis(pieces, rotated.Functions[length..], rotated.Roughness[1..], pieces.Center, 0, nominalSize, trends)
        {
            IsCyclic = true,
        };

        double[] OfEach(Func<double[], double> measure) => [.. functions.Chunk(length).Select(measure)];
    }

    // Projects out the one combination of the functions in which a linear measure is not zero. An orthogonal projection
    // leaves the penalty the identity on what remains, and the rotation drops the direction that is gone.
    private static void Cancel(double[] measures, double[] functions)
    {
        int length = functions.Length / measures.Length;
        double squares = TensorPrimitives.SumOfSquares<double>(measures);
        var combination = new double[length];
        for (int k = 0; k < measures.Length; k++)
            VectorKernels.AddScaled(measures[k] / squares, functions.AsSpan(k * length, length), combination);
        for (int k = 0; k < measures.Length; k++)
            VectorKernels.AddScaled(-measures[k], combination, functions.AsSpan(k * length, length));
    }

    private static double[] Ring(IEnumerable<double> knots, double period) =>
        [0, .. knots.Where(knot => knot > 0 && knot < period).Distinct().Order(), period];

    // Equally spaced quantiles of the points, or all of them if they are too few.
    private static double[] Spread(double[] ring, int parts)
    {
        if (parts >= ring.Length - 1)
            return ring;
        return [.. Enumerable.Range(0, parts + 1).Select(k =>
        {
            (long below, long remainder) = Math.DivRem((long)k * (ring.Length - 1), parts);
            return remainder == 0 ? ring[below] : double.Lerp(ring[below], ring[below + 1], (double)remainder / parts);
        })];
    }
}
