using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Columns;

/// <summary>A model in the design's columns: the bias, and the groups that are not zero.</summary>
/// <param name="Bias">The intercept of the design's columns, which need not be centered.</param>
/// <param name="Groups">Rising.</param>
/// <param name="Starts">Where each group's values start, and last their number.</param>
/// <param name="Values">The groups' coefficients, one group after another. A straight line has one.</param>
internal sealed record Coefficients(double Bias, int[] Groups, int[] Starts, double[] Values)
{
    private static readonly double[] Ones = [.. Enumerable.Repeat(1.0, RowBlock.Capacity)];

    /// <summary>What each group of rows adds, in a model with random effects.</summary>
    public RandomEffects? Random { get; init; }

    /// <summary>The coefficients of the i-th group that is not zero.</summary>
    public ReadOnlySpan<double> this[int i] => Values.AsSpan(Starts[i]..Starts[i + 1]);

    public static Coefficients OfBias(double bias) => new(bias, [], [0], []);

    /// <summary>Copies the groups that are not zero out of a vector over all columns.</summary>
    /// <param name="design">The columns.</param>
    /// <param name="bias">The bias.</param>
    /// <param name="beta">The vector.</param>
    /// <param name="candidates">The groups that may be other than zero.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Coefficients Of(Design design, double bias, double[] beta, IEnumerable<int> candidates)
    {
        List<int> groups = [];
        foreach (int group in candidates)
        {
            if (design.Slice(beta, group).ContainsAnyExcept(0))
                groups.Add(group);
        }

        groups.Sort();
        List<int> starts = [0];
        List<double> values = [];
        foreach (int group in groups)
        {
            ReadOnlySpan<double> all = design.Slice(beta, group);
            values.AddRange(design.Groups[group].IsStraight(all) ? all[..1] : all);
            starts.Add(values.Count);
        }

        return new Coefficients(bias, [.. groups], [.. starts], [.. values]);
    }

    /// <summary>The same model with each group multiplied by its own factor.</summary>
    public Coefficients Scale(Func<int, double> factor) =>
        this with { Values = [.. Groups.SelectMany((group, i) => this[i].ToArray().Select(value => value * factor(group)))] };

    /// <summary>Writes the link-scale score of each row of a block, its offset included.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Score(Design design, RowBlock block, Span<double> eta)
    {
        eta[..block.Count].Fill(Bias);
        if (block.Headers.Offsets is { } offsets)
            VectorKernels.AddScaled(1, offsets, eta);
        for (int i = 0; i < Groups.Length; i++)
            design.Groups[Groups[i]].AddProduct(block, this[i], Ones, eta);
        Random?.AddTo(block, eta);
    }
}
