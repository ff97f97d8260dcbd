using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Terms;

namespace Microsoft.ML.Gamsel.Estimators.Tuning;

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

    /// <summary>Each label less its score.</summary>
    public WeightedValues Residuals() => new([.. Labels.Zip(Scores, (label, score) => label - score)], [.. Weights]);
}
