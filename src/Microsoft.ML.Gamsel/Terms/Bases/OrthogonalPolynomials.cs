using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Terms.Bases;

/// <summary>Polynomials of rising degree that are orthonormal over a feature's values. Beyond the training range they go on as lines.</summary>
/// <param name="Pieces">Their space. One polynomial is cut into pieces only so that its coefficients stay small.</param>
/// <param name="Functions">The polynomial of each degree from 0.</param>
/// <param name="Values">Each one's values at the distinct values of the feature.</param>
internal sealed record OrthogonalPolynomials(Pieces Pieces, double[][] Functions, double[][] Values)
{
    public const int HighestDegree = 20;
    private const int EvenBreaks = 6, IsolatedBreaks = 6;

    // Beside a wild value, each degree multiplies the coefficients by its distance. The degrees stop while products of two are
    // finite, and where orthogonalizing leaves so small a share of a vector that it is rounding.
    private const double LargestCoefficient = 1e150, Rounding = 1e-12;

    /// <param name="values">The feature.</param>
    /// <param name="degree">The highest degree wanted.</param>
    /// <param name="totalWeight">The weight of all rows, those where the feature is missing too.</param>
    public static OrthogonalPolynomials Of(SortedValues values, int degree, double totalWeight)
    {
        degree = Math.Min(degree, values.Count - 1);

        // A power of two rescales singles exactly.
        var axis = new Axis(0, Math.ScaleB(1, Math.ILogB(values.Maximum - values.Minimum)), Compressed: false);
        double[] t = [.. values.Values.ToArray().Select(x => axis.Map(x))], w = [.. values.Weights.ToArray().Select(weight => weight / totalWeight)];
        int[] anchors = [.. Enumerable.Range(0, EvenBreaks + 1).Select(k => (int)((long)k * (t.Length - 1) / EvenBreaks))
            .Union(Enumerable.Range(1, t.Length - 1).OrderByDescending(i => t[i] - t[i - 1]).Take(IsolatedBreaks)).Order()];
        var pieces = new Pieces([.. anchors.Select(i => t[i])], degree, values.Median(), axis);
        double middle = axis.Map(pieces.Center);

        double[][] functions = new double[degree + 1][], atValues = new double[degree + 1][];
        var weighted = new double[t.Length];
        for (int k = 0; k <= degree; k++)
        {
            double[] f = functions[k] = new double[pieces.Length];
            double[] v = atValues[k] = [.. t.Select((point, i) => k == 0 ? 1 : (point - middle) * atValues[k - 1][i])];
            for (int piece = 0; k > 0 && piece < pieces.Count; piece++)
            {
                for (int power = 1, at = piece * pieces.Order + 1; power <= degree; power++, at++)
                    f[at] = (pieces.Origin(piece) - middle) * functions[k - 1][at] + functions[k - 1][at - 1];
            }

            TensorPrimitives.Multiply<double>(v, w, weighted);
            double before = Math.Sqrt(TensorPrimitives.Dot<double>(weighted, v));
            for (int earlier = 0; earlier < 2 * k; earlier++)
            {
                TensorPrimitives.Multiply<double>(v, w, weighted);
                double overlap = TensorPrimitives.Dot<double>(weighted, atValues[earlier % k]);
                VectorKernels.AddScaled(-overlap, atValues[earlier % k], v);
                VectorKernels.AddScaled(-overlap, functions[earlier % k], f);
            }

            TensorPrimitives.Multiply<double>(v, w, weighted);
            double norm = Math.Sqrt(TensorPrimitives.Dot<double>(weighted, v));
            TensorPrimitives.Divide(v, norm, v);
            TensorPrimitives.Divide(f, norm, f);
            if (k > 1 && !(norm > Rounding * before && Math.Abs(TensorPrimitives.MaxMagnitude<double>(f)) < LargestCoefficient))
                return Of(values, k - 1, totalWeight);

            // The recurrence loses every digit at an isolated value; the orthogonalized vector does not.
            for (int piece = 0; piece < pieces.Count; piece++)
                f[piece * pieces.Order] = v[anchors[Math.Max(piece - 1, 0)]];
        }

        foreach (double[] f in functions)
        {
            f.AsSpan(2, degree - 1).Clear();
            f.AsSpan((pieces.Count - 1) * pieces.Order + 2, degree - 1).Clear();
        }

        return new OrthogonalPolynomials(pieces, functions, atValues);
    }

    /// <summary>The polynomials themselves as a basis. Their roughness is taken to grow as the fourth power of the degree, as a spline's does.</summary>
    public CurveBasis ToBasis() => ToBasis(Functions.Skip(2), [1, .. Enumerable.Range(2, Functions.Length - 2).Select(degree => Math.Pow(degree / 2.0, 4))]);

    /// <summary>A basis of the line and the given curves, which are combinations of the higher degrees.</summary>
    public CurveBasis ToBasis(IEnumerable<double[]> curves, double[] roughness)
    {
        double slope = Functions[1][1] / Pieces.Axis!.Spread, mean = Pieces.Center - Pieces.Evaluate(Functions[1], Pieces.Center) / slope;
        return new CurveBasis(Pieces, [.. Functions[1], .. curves.SelectMany(curve => curve)], roughness, mean, slope, roughness.Length);
    }
}
