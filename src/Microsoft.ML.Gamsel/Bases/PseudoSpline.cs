using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Bases;

/// <summary>
/// The pseudo-splines of the GAMSEL paper's section 3: orthogonal polynomials P, rotated to the eigenvectors of P'SP
/// for a smoothing spline S.
/// </summary>
internal static class PseudoSpline
{
    // A penalized spline on this many knots stands in for the one with a knot at every value.
    private const int SmootherSize = 64;

    // The R package smooths with more freedom than the term will get, and stops at a degree that adds little.
    private const double SmootherFreedom = 1.5;
    private const double NegligibleGain = 0.01;

    // A shrinkage of 0 would give an infinite penalty, and one of 1 a penalty of 0, by which the others are divided.
    private const double LeastShrinkage = 1e-12;
    private const double MostShrinkage = 1 - 1e-9;

    // The smoother must shrink its curves somewhat and leave something of them, or its eigenvectors mean nothing.
    private const double MostFreedomPerCurve = 0.9;
    private const double LeastFreedom = 0.1;

    public static CurveBasis Build(SortedValues values, int size, double degreesOfFreedom, double totalWeight)
    {
        var polynomials = OrthogonalPolynomials.Of(values, size, totalWeight);
        int curves = polynomials.Functions.Length - 2;
        if (curves == 0)
            return polynomials.ToBasis([], [1]);

        double[,] smoothed = SmoothCurves(polynomials, values, SmootherFreedom * degreesOfFreedom, totalWeight);
        int kept = 0;
        double norm = 2;
        double gain = 1;
        for (; kept < curves && gain >= NegligibleGain; kept++)
        {
            double added = smoothed[kept, kept] * smoothed[kept, kept];
            for (int other = 0; other < kept; other++)
                added += 2 * smoothed[kept, other] * smoothed[kept, other];
            gain = added / norm;
            norm += added;
        }

        double[] leading = [.. Enumerable.Range(0, kept * kept).Select(i => smoothed[i / kept, i % kept])];
        (double[] shrinkage, double[] vectors) = SymmetricEigen.Of(leading, kept);
        double[] penalties = [.. shrinkage.Reverse().Select(s => 1 / Math.Clamp(s, LeastShrinkage, MostShrinkage) - 1)];
        double[] roughness = [1, .. penalties.Select(d => d / penalties[0])];
        return polynomials.ToBasis(Enumerable.Range(0, kept).Select(Rotated), roughness);

        double[] Rotated(int k)
        {
            var function = new double[polynomials.Pieces.Length];
            for (int a = 0; a < kept; a++)
                VectorKernels.AddScaled(vectors[(kept - 1 - k) * kept + a], polynomials.Functions[a + 2], function);
            return function;
        }
    }

    // P'SP for the polynomials from degree 2; the constant and the line pass through S unchanged.
    private static double[,] SmoothCurves(
        OrthogonalPolynomials polynomials, SortedValues values, double trace, double totalWeight)
    {
        Pieces pieces = NaturalSpline.Plan(values, new BasisRequest { Size = SmootherSize });
        var moments = new PieceMoments(pieces);
        for (int i = 0; i < values.Count; i++)
            moments.Add(values.Values[i], values.Weights[i]);
        CurveBasis spline = NaturalSpline.Build(pieces, moments, SmootherSize);
        double freedom = Math.Max(Math.Min(trace - 2, MostFreedomPerCurve * (spline.Size - 1)), LeastFreedom);
        double psi = spline.RidgeForCurves(freedom);

        int curves = polynomials.Functions.Length - 2;
        double[][] overlaps = [.. Enumerable.Range(0, curves).Select(_ => new double[spline.Size])];
        var row = new double[spline.Size];
        for (int i = 0; i < values.Count; i++)
        {
            spline.Evaluate(values.Values[i], row);
            double weight = values.Weights[i] / Math.Sqrt(values.Weight * totalWeight);
            for (int a = 0; a < curves; a++)
                VectorKernels.AddScaled(weight * polynomials.Values[a + 2][i], row, overlaps[a]);
        }

        var smoothed = new double[curves, curves];
        for (int a = 0; a < curves; a++)
        {
            for (int b = 0; b < curves; b++)
            {
                for (int k = 1; k < spline.Size; k++)
                    smoothed[a, b] += overlaps[a][k] * overlaps[b][k] / (1 + psi * spline.Roughness[k]);
            }
        }

        return smoothed;
    }
}
