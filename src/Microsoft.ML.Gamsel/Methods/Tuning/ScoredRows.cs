using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;

namespace Microsoft.ML.Gamsel.Methods.Tuning;

/// <summary>A sample of the training rows, with a model's link-scale scores.</summary>
internal sealed record ScoredRows(double[] Labels, double[] Scores, double[] Weights)
{
    /// <summary>Enough to place a quantile within 0.1 points of coverage, in a few megabytes.</summary>
    public const int Many = 250_000;

    /// <param name="data">The rows.</param>
    /// <param name="model">Null scores every row 0, with no offset.</param>
    /// <param name="most">About how many rows to keep at most.</param>
    public static ScoredRows Take(TrainingData data, Coefficients? model, int most = Many)
    {
        List<double> labels = [];
        List<double> scores = [];
        List<double> weights = [];
        var eta = new double[RowBlock.Capacity];
        double share = (double)most / data.Profile.Labels.Rows;
        foreach (RowBlock block in data.Rows.Blocks.Where(block => !block.IsValidation))
        {
            data.Workers.CheckAlive();
            model?.Score(data.Design, block, eta);
            for (int i = 0; i < block.Count; i++)
            {
                if (block.Headers.Draws[i] > share * uint.MaxValue)
                    continue;
                labels.Add(block.Headers.Labels[i]);
                scores.Add(eta[i]);
                weights.Add(block.Headers.Weights[i]);
            }
        }

        return new ScoredRows([.. labels], [.. scores], [.. weights]);
    }

    /// <summary>Measures <see cref="Family.DispersionPerDeviance"/> at these scores.</summary>
    public double DispersionPerDeviance(Family family)
    {
        var losses = new double[Labels.Length];
        var squares = new double[Labels.Length];
        var curvatures = new double[Labels.Length];
        for (int first = 0; first < Labels.Length; first += RowBlock.Capacity)
        {
            Range block = first..Math.Min(first + RowBlock.Capacity, Labels.Length);
            family.Evaluate(Labels.AsSpan(block), Scores.AsSpan(block), losses.AsSpan(block), squares.AsSpan(block));
            family.Curvature(Labels.AsSpan(block), Scores.AsSpan(block), curvatures.AsSpan(block));
        }

        TensorPrimitives.Multiply<double>(squares, squares, squares);
        double ratio = Mean(squares) / Mean(curvatures) / (2 * Mean(losses));
        return double.IsNormal(ratio) && ratio > 0 ? ratio : 1;

        double Mean(double[] values) => TensorPrimitives.Dot<double>(values, Weights) / TensorPrimitives.Sum<double>(Weights);
    }

    /// <summary>Each label less its score.</summary>
    public WeightedValues Residuals() => new([.. Labels.Zip(Scores, (label, score) => label - score)], [.. Weights]);
}
