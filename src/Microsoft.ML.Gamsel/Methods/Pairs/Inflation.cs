using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Microsoft.ML.Gamsel.Methods.Pairs;

/// <summary>How much noisier a pair's estimate is than it would be from independent rows of equal noise. Each is at least 1.</summary>
internal static class Inflation
{
    /// <summary>For rows in groups: the variance of the smoothest interaction's score by group, over that by row.</summary>
    public static double ByGroups(PairRows rows, Mesh mesh, double[] partial)
    {
        if (rows.Groups is not { } groups || mesh.Across.Count < 2)
            return 1;
        var probe = new double[rows.Count];
        ReadOnlySpan<double> down = mesh.Down.Penalty(0).Function(1);
        ReadOnlySpan<double> across = mesh.Across.Penalty(0).Function(1);
        for (int i = 0; i < probe.Length; i++)
            probe[i] = mesh.Down.At(down, i) * mesh.Across.At(across, i);

        // What the interaction truly explains is no noise.
        double slope = TensorPrimitives.Dot<double>(probe, partial) / rows.WeightedSquares(probe);
        Dictionary<uint, double> sums = [];
        double byRow = 0;
        for (int i = 0; i < probe.Length; i++)
        {
            double score = probe[i] * (partial[i] - slope * rows.Weights[i] * probe[i]);
            CollectionsMarshal.GetValueRefOrAddDefault(sums, groups[i], out _) += score;
            byRow += score * score;
        }

        return byRow > 0 ? Math.Max(sums.Values.Sum(sum => sum * sum) / byRow, 1) : 1;
    }

    /// <summary>For noise that is greater where an effect is large: the sandwich variance of its score, over the model's.</summary>
    public static double BySpread(PairRows rows, double[] effect, double[] partial, double noise)
    {
        double squares = 0;
        for (int i = 0; i < effect.Length; i++)
            squares += effect[i] * partial[i] * (effect[i] * partial[i]);
        double expected = noise * rows.WeightedSquares(effect);
        return expected > 0 ? Math.Max(squares / expected, 1) : 1;
    }
}
