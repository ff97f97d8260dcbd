using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Terms.Bases;

/// <summary>
/// The pseudo-splines of the GAMSEL paper's section 3: orthogonal polynomials P, rotated to the eigenvectors of P'SP for a
/// smoothing spline S.
/// </summary>
internal static class PseudoSpline
{
    // A penalized spline on this many knots stands in for the one with a knot at every value.
    private const int SmootherSize = 64;

    // The R package smooths with more freedom than the term will get, and stops at a degree that adds little.
    private const double SmootherFreedom = 1.5, NegligibleGain = 0.01;

    public static CurveBasis Build(SortedValues values, int size, double degreesOfFreedom, double totalWeight)
    {
        var polynomials = OrthogonalPolynomials.Of(values, size, totalWeight);
        int curves = polynomials.Functions.Length - 2;
        if (curves == 0)
            return polynomials.ToBasis([], [1]);

        double[,] smoothed = SmoothCurves(polynomials, values, SmootherFreedom * degreesOfFreedom, totalWeight);
        int kept = 0;
        for (double norm = 2, gain = 1; kept < curves && gain >= NegligibleGain; kept++)
        {
            double added = smoothed[kept, kept] * smoothed[kept, kept];
            for (int other = 0; other < kept; other++)
                added += 2 * smoothed[kept, other] * smoothed[kept, other];
            gain = added / norm;
            norm += added;
        }

        (double[] shrinkage, double[] vectors) = SymmetricEigen.Of([.. Enumerable.Range(0, kept * kept).Select(i => smoothed[i / kept, i % kept])], kept);
        double[] penalties = [.. shrinkage.Reverse().Select(s => 1 / Math.Clamp(s, 1e-12, 1 - 1e-9) - 1)];
        return polynomials.ToBasis(Enumerable.Range(0, kept).Select(Rotated), [1, .. penalties.Select(d => d / penalties[0])]);

        double[] Rotated(int k)
        {
            var function = new double[polynomials.Pieces.Length];
            for (int a = 0; a < kept; a++)
                VectorKernels.AddScaled(vectors[(kept - 1 - k) * kept + a], polynomials.Functions[a + 2], function);
            return function;
        }
    }

    // P'SP for the polynomials from degree 2; the constant and the line pass through S unchanged.
    private static double[,] SmoothCurves(OrthogonalPolynomials polynomials, SortedValues values, double trace, double totalWeight)
    {
        Pieces pieces = NaturalSpline.Plan(values, new BasisRequest { Size = SmootherSize });
        var moments = new PieceMoments(pieces);
        for (int i = 0; i < values.Count; i++)
            moments.Add(values.Values[i], values.Weights[i]);
        CurveBasis spline = NaturalSpline.Build(pieces, moments, SmootherSize);
        double psi = spline.RidgeForCurves(Math.Max(Math.Min(trace - 2, 0.9 * (spline.Size - 1)), 0.1));

        int curves = polynomials.Functions.Length - 2;
        double[][] overlaps = [.. Enumerable.Range(0, curves).Select(_ => new double[spline.Size])];
        var row = new double[spline.Size];
        for (int i = 0; i < values.Count; i++)
        {
            spline.Evaluate(values.Values[i], row);
            for (int a = 0; a < curves; a++)
                VectorKernels.AddScaled(values.Weights[i] / Math.Sqrt(values.Weight * totalWeight) * polynomials.Values[a + 2][i], row, overlaps[a]);
        }

        var smoothed = new double[curves, curves];
        for (int a = 0; a < curves; a++)
        {
            for (int b = 0; b < curves; b++)
                smoothed[a, b] = Enumerable.Range(1, spline.Size - 1).Sum(k => overlaps[a][k] * overlaps[b][k] / (1 + psi * spline.Roughness[k]));
        }

        return smoothed;
    }
}
