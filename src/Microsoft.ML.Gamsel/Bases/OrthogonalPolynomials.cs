using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Bases;

/// <summary>
/// Polynomials of rising degree that are orthonormal over a feature's values. Beyond the training range they go on as
/// lines.
/// </summary>
/// <param name="Pieces">Their space. One polynomial is cut into pieces only so that its coefficients stay small.</param>
/// <param name="Functions">The polynomial of each degree from 0.</param>
/// <param name="Values">Each one's values at the distinct values of the feature.</param>
internal sealed record OrthogonalPolynomials(Pieces Pieces, double[][] Functions, double[][] Values)
{
    public const int HighestDegree = 20;

    // Pieces start at quantiles and after the widest gaps, so that no value is far from its piece's origin.
    private const int EvenBreaks = 6;
    private const int IsolatedBreaks = 6;

    // Beside a wild value, each degree multiplies the coefficients by its distance. The degrees stop while products of
    // two are finite, and where orthogonalizing leaves so small a share of a vector that it is rounding.
    private const double LargestCoefficient = 1e150;
    private const double Rounding = 1e-12;

    /// <param name="values">The feature.</param>
    /// <param name="degree">The highest degree wanted.</param>
    /// <param name="totalWeight">The weight of all rows, those where the feature is missing too.</param>
    public static OrthogonalPolynomials Of(SortedValues values, int degree, double totalWeight)
    {
        degree = Math.Min(degree, values.Count - 1);

        // A power of two rescales singles exactly.
        var axis = new Axis(0, Math.ScaleB(1, Math.ILogB(values.Maximum - values.Minimum)), Compressed: false);
        double[] t = [.. values.Values.ToArray().Select(x => axis.Map(x))];
        double[] w = [.. values.Weights.ToArray().Select(weight => weight / totalWeight)];
        int[] anchors = Anchors(t);
        var pieces = new Pieces([.. anchors.Select(i => t[i])], degree, values.Median(), axis);
        double middle = axis.Map(pieces.Center);

        double[][] functions = new double[degree + 1][];
        double[][] atValues = new double[degree + 1][];
        var weighted = new double[t.Length];
        for (int k = 0; k <= degree; k++)
        {
            var f = new double[pieces.Length];
            double[] v = [.. t.Select((point, i) => k == 0 ? 1 : (point - middle) * atValues[k - 1][i])];
            functions[k] = f;
            atValues[k] = v;
            for (int piece = 0; k > 0 && piece < pieces.Count; piece++)
            {
                for (int power = 1; power <= degree; power++)
                {
                    int at = piece * pieces.Order + power;
                    f[at] = (pieces.Origin(piece) - middle) * functions[k - 1][at] + functions[k - 1][at - 1];
                }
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
            double largest = Math.Abs(TensorPrimitives.MaxMagnitude<double>(f));
            bool isSound = norm > Rounding * before && largest < LargestCoefficient;
            if (k > 1 && !isSound)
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

    /// <summary>
    /// The polynomials themselves as a basis. Their roughness is taken to grow as the fourth power of the degree, as a
    /// spline's does.
    /// </summary>
    public CurveBasis ToBasis()
    {
        IEnumerable<int> degrees = Enumerable.Range(2, Functions.Length - 2);
        return ToBasis(Functions.Skip(2), [1, .. degrees.Select(degree => Math.Pow(degree / 2.0, 4))]);
    }

    /// <summary>A basis of the line and the given curves, which are combinations of the higher degrees.</summary>
    public CurveBasis ToBasis(IEnumerable<double[]> curves, double[] roughness)
    {
        double slope = Functions[1][1] / Pieces.Axis!.Spread;
        double mean = Pieces.Center - Pieces.Evaluate(Functions[1], Pieces.Center) / slope;
        double[] functions = [.. Functions[1], .. curves.SelectMany(curve => curve)];
        return new CurveBasis(Pieces, functions, roughness, mean, slope, roughness.Length);
    }

    // The indices of the values at which pieces start.
    private static int[] Anchors(double[] t)
    {
        long last = t.Length - 1;
        IEnumerable<int> even = Enumerable.Range(0, EvenBreaks + 1).Select(k => (int)(k * last / EvenBreaks));
        IEnumerable<int> byGap = Enumerable.Range(1, t.Length - 1).OrderByDescending(i => t[i] - t[i - 1]);
        return [.. even.Union(byGap.Take(IsolatedBreaks)).Order()];
    }
}
