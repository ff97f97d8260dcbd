using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Methods.Spam.Smoothers;

/// <summary>One feature's working response, less all other terms, and the criteria that judge a smooth of it.</summary>
internal sealed class PartialResiduals
{
    // A row that the smooth interpolates has a leverage of 1, and its error must stay finite.
    private const double LeastLeverageGap = 1e-6;

    private readonly List<(int Node, double Share, double Weight, double Value)> _rows = [];
    private readonly Tridiagonal _gram;
    private readonly double _squares;

    /// <param name="columns">The feature.</param>
    /// <param name="rows">The residuals of the whole model.</param>
    /// <param name="function">The feature's part of that model.</param>
    /// <param name="gram">B'WB under the working weights.</param>
    public PartialResiduals(GridColumns columns, WorkingRows rows, ReadOnlySpan<double> function, Tridiagonal gram)
    {
        _gram = gram;
        Sums = new double[columns.Size];
        var x = new float[rows.Blocks.Max(block => block.Count)];
        for (int b = 0; b < rows.Blocks.Count; b++)
        {
            rows.Blocks[b].CopyColumn(columns.Column, x);
            double[] weights = rows.Weights[b];
            double[] residuals = rows.Residuals[b];
            for (int i = 0; i < weights.Length; i++)
            {
                if (weights[i] == 0 || float.IsNaN(x[i]))
                    continue;
                (int node, double share) = columns.Grid.Place(x[i]);
                double value = residuals[i] / weights[i] + double.Lerp(function[node], function[node + 1], share);
                double weighted = weights[i] * value;
                _rows.Add((node, share, weights[i], value));
                Sums[node] += (1 - share) * weighted;
                Sums[node + 1] += share * weighted;
                _squares += weighted * value;
            }
        }
    }

    /// <summary>The binned, weighted sums.</summary>
    public double[] Sums { get; }

    public int Nodes => Sums.Length;

    /// <summary>The number of training rows that have the feature.</summary>
    public int Count => _rows.Count;

    public double Gcv(ReadOnlySpan<double> smooth, double trace)
    {
        double residualSquares = _squares - 2 * TensorPrimitives.Dot(smooth, Sums) + _gram.Square(smooth);
        return residualSquares / Math.Pow(1 - trace / Count, 2);
    }

    /// <param name="smooth">The smooth at the nodes.</param>
    /// <param name="leverages">The middle diagonals of the matrix that gives it from the sums.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LeaveOneOut(ReadOnlySpan<double> smooth, Tridiagonal leverages)
    {
        double[] diagonal = leverages.Diagonal;
        double[] beside = leverages.Beside;
        double sum = 0;
        foreach ((int node, double right, double weight, double value) in _rows)
        {
            double left = 1 - right;
            double unitLeverage =
                left * left * diagonal[node] + 2 * left * right * beside[node] + right * right * diagonal[node + 1];
            double residual = value - left * smooth[node] - right * smooth[node + 1];
            double error = residual / Math.Max(1 - weight * unitLeverage, LeastLeverageGap);
            sum += weight * error * error;
        }

        return sum;
    }
}
