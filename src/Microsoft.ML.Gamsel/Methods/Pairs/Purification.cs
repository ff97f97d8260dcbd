using System.Numerics.Tensors;
using System.Runtime.Intrinsics;

namespace Microsoft.ML.Gamsel.Methods.Pairs;

/// <summary>
/// Takes out of a surface what functions of either feature alone could hold, as in Hooker's functional ANOVA, so that it
/// averages to zero along each feature over the training rows. A plain projection would also take out the chance unevenness
/// of those rows, and hand it to the single terms as ripples. So the projection is shrunk by its own evidence.
/// </summary>
internal static class Purification
{
    // The prior variances of what is taken out, over the surface's own. The first takes out nothing.
    private static readonly double[] Variances = [1e-12, 1e-4, 1e-3, 1e-2, 0.1, 1, 10, 100];

    // The log Bayes factor that taking anything out needs.
    private const double LeastEvidence = 2;

    // What is left after one round is a truer measure of the unevenness, for the next.
    private const int Rounds = 2;

    public static double[] Apply(Mesh mesh, double[] surface, PairRows rows)
    {
        // For independent features this is all there is to do.
        double[] pure = mesh.Center(surface);
        Vector256<double>[] products = mesh.CrossProducts(rows.Shares);
        var values = new double[rows.Count];
        for (int round = 0; ; round++)
        {
            mesh.Interpolate(pure, values);
            double mean = TensorPrimitives.Dot<double>(values, rows.Shares);
            TensorPrimitives.Subtract(pure, mean, pure);
            TensorPrimitives.Subtract(values, mean, values);
            if (round == Rounds || AdditivePart(mesh, products, values, rows) is not { } additive)
                return pure;
            TensorPrimitives.Subtract(pure, additive, pure);
        }
    }

    private static double[]? AdditivePart(Mesh mesh, Vector256<double>[] products, double[] values, PairRows rows)
    {
        double[] weighted = [.. values.Zip(rows.Shares, (value, share) => value * share)];
        double variance = TensorPrimitives.Dot<double>(weighted, values);
        double[] gradient = mesh.Gather(weighted);
        double[] likelihoods = Array.ConvertAll(Variances, prior => SystemOf(prior).Weigh(SurfaceSystem.NoSize));
        int best = TensorPrimitives.IndexOfMax<double>(likelihoods);
        if (!(likelihoods[best] > likelihoods[0] + LeastEvidence) || SystemOf(Variances[best]).Solve(SurfaceSystem.NoSize) is not { } fit)
            return null;
        return [.. fit.Zip(mesh.Center(fit), (whole, interaction) => whole - interaction)];

        SurfaceSystem SystemOf(double prior) =>
            new(mesh, products, gradient, stiffness: 0, new SurfaceNoise(variance / rows.EffectiveRows, 1, prior * variance));
    }
}
