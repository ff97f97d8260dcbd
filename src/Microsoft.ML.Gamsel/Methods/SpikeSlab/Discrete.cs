using System.Numerics;
using System.Runtime.CompilerServices;

namespace Microsoft.ML.Gamsel.Methods.SpikeSlab;

/// <summary>Distributions over a few cases.</summary>
internal static class Discrete
{
    /// <summary>A probability that no mean over a chain could show.</summary>
    public const double Negligible = 1e-9;

    // Far under the rounding of a sum, and far above where exp turns slow on denormal results.
    private const double LeastLogRatio = -50;

    /// <summary>Turns log weights into probabilities.</summary>
    /// <returns>The logarithm of the weights' sum.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Normalize(Span<double> weights)
    {
        double largest = double.NegativeInfinity;
        foreach (double weight in weights)
            largest = double.MaxNative(largest, weight);

        int i = 0;
        double sum = 0;
        for (var least = Vector.Create(LeastLogRatio); i + Vector<double>.Count <= weights.Length; i += Vector<double>.Count)
        {
            Vector<double> logRatios = Vector.Create<double>(weights[i..]) - Vector.Create(largest);
            Vector<double> counts = Vector.AsVectorDouble(Vector.GreaterThan(logRatios, least));
            Vector<double> ratios = Vector.Exp(logRatios & counts) & counts;
            ratios.CopyTo(weights[i..]);
            sum += Vector.Sum(ratios);
        }

        for (; i < weights.Length; i++)
        {
            weights[i] = weights[i] - largest > LeastLogRatio ? Math.Exp(weights[i] - largest) : 0;
            sum += weights[i];
        }

        double perSum = 1 / sum;
        foreach (ref double weight in weights)
            weight *= perSum;
        return largest + Math.Log(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Draw(ReadOnlySpan<double> probabilities, Random random)
    {
        // What rounding leaves of the draw goes to the last possible case.
        double remaining = random.NextDouble();
        int last = 0;
        for (int i = 0; i < probabilities.Length && remaining >= 0; i++)
        {
            remaining -= probabilities[i];
            last = probabilities[i] > 0 ? i : last;
        }

        return last;
    }
}
