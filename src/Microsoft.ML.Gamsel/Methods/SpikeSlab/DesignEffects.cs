using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;

namespace Microsoft.ML.Gamsel.Methods.SpikeSlab;

/// <summary>
/// How many rows count as one for each group of columns, when rows come in groups: the variance of its gradient summed
/// by row group, over that summed by row. It is near the size of a row group for a feature that is constant within them,
/// and near 1 for one that varies freely.
/// </summary>
internal static class DesignEffects
{
    // Row groups share this many sums, each with a random sign. That leaves the sum of squares unbiased, within 5%.
    private const int Sums = 1024;

    // A curve is probed by the sum of its smoothest columns.
    private const int ProbedColumns = 3;

    /// <summary>One factor of at least 1 for each group of the design. It is 1 for those that are not asked for.</summary>
    public static double[] Measure(FitProblem problem, int fit, Coefficients model, IReadOnlyList<int> groups)
    {
        Design design = problem.Data.Design;
        double[] effects = [.. Enumerable.Repeat(1.0, design.Groups.Length)];
        if (!problem.Data.Profile.HasGroups)
            return effects;

        Probe[] probes = [.. groups.Select(group => new Probe(design.Groups[group]))];
        var values = new double[RowBlock.Capacity];
        var bySum = new double[Sums];
        double weight = 0;
        double squares = 0;
        problem.ForEachBlock(fit, model, (block, residuals, weights) =>
        {
            uint[] rowGroups = block.Headers.Groups!;
            weight += TensorPrimitives.Sum(weights);
            squares += TensorPrimitives.SumOfSquares(residuals);
            AddBySum(rowGroups, residuals, bySum);
            foreach (Probe probe in probes)
                probe.Add(block, residuals, weights, values.AsSpan(0, block.Count));
        });
        foreach ((int group, Probe probe) in groups.Zip(probes))
            effects[group] = probe.Effect(bySum, weight, squares);
        return effects;
    }

    private static void AddBySum(uint[] rowGroups, ReadOnlySpan<double> values, double[] sums)
    {
        for (int i = 0; i < values.Length; i++)
            sums[rowGroups[i] % Sums] += (int)rowGroups[i] < 0 ? -values[i] : values[i];
    }

    // One function u of a group's columns, with the sums that center it afterwards.
    private sealed class Probe(ColumnGroup columns)
    {
        private readonly double[] _coefficients = [.. Enumerable.Range(0, columns.Size).Select(k =>
            columns.HasLine ? (k < ProbedColumns ? 1.0 : 0) : SplitMix.Hash((ulong)k) / (double)ulong.MaxValue)];

        private readonly double[] _bySum = new double[Sums];
        private double _weighted;
        private double _squares;
        private double _cross;

        public void Add(RowBlock block, ReadOnlySpan<double> residuals, ReadOnlySpan<double> weights, Span<double> products)
        {
            products.Clear();
            columns.AddProduct(block, _coefficients, weights, products);
            _weighted += TensorPrimitives.Sum<double>(products);
            products.Clear();
            columns.AddProduct(block, _coefficients, residuals, products);
            _squares += TensorPrimitives.SumOfSquares<double>(products);
            _cross += TensorPrimitives.Dot(products, residuals);
            AddBySum(block.Headers.Groups!, products, _bySum);
        }

        public double Effect(double[] residualsBySum, double weight, double residualSquares)
        {
            double mean = _weighted / weight;
            double byRow = _squares - 2 * mean * _cross + mean * mean * residualSquares;
            VectorKernels.AddScaled(-mean, residualsBySum, _bySum);
            return byRow > 0 ? Math.Max(TensorPrimitives.SumOfSquares<double>(_bySum) / byRow, 1) : 1;
        }
    }
}
