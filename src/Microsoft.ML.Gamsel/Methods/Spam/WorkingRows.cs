using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Statistics;

namespace Microsoft.ML.Gamsel.Methods.Spam;

/// <summary>
/// One fit's residuals and working weights (the paper's equation 17), block by block. Held-out rows have no weight.
/// </summary>
internal sealed class WorkingRows
{
    private readonly Design _design;
    private readonly TrainingSet _training;
    private readonly double[] _scores;
    private readonly double[] _losses;

    public WorkingRows(IReadOnlyList<RowBlock> blocks, Design design, TrainingSet training)
    {
        Blocks = blocks;
        _design = design;
        _training = training;
        Shares = PerRow();
        foreach ((RowBlock block, double[] shares) in blocks.Zip(Shares))
        {
            Array.Fill(shares, 1);
            training.MultiplyByShares(block, shares);
        }

        Residuals = PerRow();
        Weights = HasFixedWeights ? Shares : PerRow();
        _scores = new double[blocks.Max(block => block.Count)];
        _losses = new double[_scores.Length];

        double[][] PerRow() => [.. blocks.Select(block => new double[block.Count])];
    }

    public IReadOnlyList<RowBlock> Blocks { get; }

    /// <summary>
    /// Whether every working weight is 1. Huber's would jump at delta and keep a smoother from settling, and 1 bounds them.
    /// </summary>
    public bool HasFixedWeights => _training.Family.WeightsAreAtMostOne;

    /// <summary>Each row's share of the training weight.</summary>
    public double[][] Shares { get; }

    /// <summary>The shares times the working weights.</summary>
    public double[][] Weights { get; }

    /// <summary>The shares times minus the loss's derivative.</summary>
    public double[][] Residuals { get; }

    public LossTotals Totals { get; private set; }

    public void MoveTo(Coefficients model)
    {
        Totals = default;
        foreach ((int b, RowBlock block) in Blocks.Index())
        {
            Span<double> eta = _scores.AsSpan(0, block.Count);
            model.Score(_design, block, eta);
            Totals += _training.WriteResiduals(block, eta, _losses.AsSpan(0, block.Count), Residuals[b]);
            if (!HasFixedWeights)
                _training.WriteWorkingWeights(block, eta, Weights[b]);
        }
    }

    /// <summary>Writes minus the loss's gradient in a group's columns.</summary>
    public void Gradient(ColumnGroup group, Span<double> gradient)
    {
        gradient.Clear();
        for (int b = 0; b < Blocks.Count; b++)
            group.Correlate(Blocks[b], Residuals[b], gradient);
    }
}
