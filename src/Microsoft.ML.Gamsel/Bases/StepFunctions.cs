using System.Numerics.Tensors;

namespace Microsoft.ML.Gamsel.Bases;

/// <summary>
/// Functions that are constant between cuts. A cut belongs to the interval on its right. This basis has no line.
/// </summary>
internal static class StepFunctions
{
    /// <summary>
    /// The cuts, between the ends of the range. The pieces are lines only so that the moments give each function's
    /// trend.
    /// </summary>
    public static Pieces Plan(SortedValues values, BasisRequest request)
    {
        // On a feature with one common value, every quantile of the rows can be an end.
        double[] cuts = Knots.Place(values, request, request.Size + 2);
        if (cuts.Length == 2 && request.Knots is null)
        {
            BasisRequest byValues = request with { KnotPlacement = KnotPlacement.DistinctQuantiles };
            cuts = Knots.Place(values, byValues, request.Size + 2);
        }

        return new Pieces(cuts, 1, values.Median());
    }

    /// <summary>
    /// Each function sets one interval against all those before it (Helmert's contrasts), which makes them orthogonal.
    /// </summary>
    /// <returns>Null if all rows are in one interval.</returns>
    public static CurveBasis? Build(Pieces pieces, PieceMoments moments)
    {
        int length = pieces.Length;
        int intervals = pieces.Breaks.Length - 1;
        double[] one = new double[length];
        double[] line = new double[length];
        double[] shares = new double[length];
        double[] onLine = new double[length];
        for (int piece = 0; piece < pieces.Count; piece++)
        {
            one[2 * piece] = 1;
            line[2 * piece] = pieces.Origin(piece) - pieces.Center;
            line[2 * piece + 1] = 1;
        }

        moments.Apply(one, shares);
        double mean = TensorPrimitives.Dot<double>(line, shares) / TensorPrimitives.Dot<double>(one, shares);
        TensorPrimitives.MultiplyAdd<double>(one, -mean, line, line);
        moments.Apply(line, onLine);

        // The outer pieces continue the outer intervals, and an interval with no rows joins the one before it.
        var starts = new List<(int Piece, double Share)>();
        for (int piece = 1; piece <= intervals; piece++)
        {
            double share = shares[2 * piece] + (piece == intervals ? shares[2 * piece + 2] : 0);
            if (share > 0)
                starts.Add((starts.Count == 0 ? 0 : piece, share));
        }

        int size = starts.Count - 1;
        double[] functions = new double[size * length];
        double[] trends = new double[size];
        double before = starts[0].Share;
        for (int k = 0; k < size; k++)
        {
            (int start, double share) = starts[k + 1];
            double scale = 1 / Math.Sqrt(before * share * (before + share));
            Span<double> f = functions.AsSpan(k * length, length);
            int end = k + 1 < size ? starts[k + 2].Piece : pieces.Count;
            for (int piece = 0; piece < end; piece++)
                f[2 * piece] = scale * (piece < start ? -share : before);
            trends[k] = TensorPrimitives.Dot<double>(f, onLine) / TensorPrimitives.Dot<double>(line, onLine);
            before += share;
        }

        if (size == 0)
            return null;
        double[] roughness = [.. Enumerable.Repeat(1.0, size)];
        return new CurveBasis(pieces, functions, roughness, pieces.Center + mean, Slope: 0, size, trends);
    }
}
