using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Families;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Terms;

namespace Microsoft.ML.Gamsel.Estimators.Spam;

/// <summary>One fit's residuals and working weights (the paper's equation 17), block by block. Held-out rows have no weight.</summary>
internal sealed class WorkingRows
{
    private readonly Design _design;
    private readonly Family _family;
    private readonly short _fold;
    private readonly double[] _scores, _losses;

    /// <param name="blocks">The rows.</param>
    /// <param name="design">The columns.</param>
    /// <param name="family">The loss.</param>
    /// <param name="fold">The fold that is held out.</param>
    /// <param name="trainingWeight">The weight of the other rows.</param>
    public WorkingRows(IReadOnlyList<RowBlock> blocks, Design design, Family family, short fold, double trainingWeight)
    {
        (Blocks, _design, _family, _fold) = (blocks, design, family, fold == RowBlock.NoFold ? RowBlock.ValidationFold : fold);
        Shares = [.. blocks.Select(block => block.Headers.Weights.Select((weight, i) => block.Headers.Folds[i] == _fold ? 0 : weight / trainingWeight).ToArray())];
        (Residuals, Weights) = (PerRow(), HasFixedWeights ? Shares : PerRow());
        (_scores, _losses) = (new double[blocks.Max(block => block.Count)], new double[blocks.Max(block => block.Count)]);

        double[][] PerRow() => [.. blocks.Select(block => new double[block.Count])];
    }

    public IReadOnlyList<RowBlock> Blocks { get; }

    /// <summary>Whether every working weight is 1. Huber's would jump at delta and keep a smoother from settling, and 1 bounds them.</summary>
    public bool HasFixedWeights => _family.Link == LinkFunction.Identity;

    /// <summary>Each row's share of the training weight.</summary>
    public double[][] Shares { get; }

    /// <summary>The shares times the working weights.</summary>
    public double[][] Weights { get; }

    /// <summary>The shares times minus the loss's derivative.</summary>
    public double[][] Residuals { get; }

    public double Loss { get; private set; }

    /// <summary>NaN if no rows are held out.</summary>
    public double HeldOutLoss { get; private set; }

    public double MeanResidual { get; private set; }

    /// <summary>The root mean square of the residuals.</summary>
    public double ResidualSize { get; private set; }

    public void MoveTo(Coefficients model)
    {
        double loss = 0, sum = 0, squares = 0, heldLoss = 0, heldWeight = 0;
        for (int b = 0; b < Blocks.Count; b++)
        {
            (double[] labels, double[] given, _, short[] folds, _) = Blocks[b].Headers;
            (double[] shares, double[] residuals, double[] weights) = (Shares[b], Residuals[b], Weights[b]);
            Span<double> eta = _scores.AsSpan(0, labels.Length), losses = _losses.AsSpan(0, labels.Length);
            model.Score(_design, Blocks[b], eta);
            _family.Evaluate(labels, eta, losses, residuals);
            if (!HasFixedWeights)
            {
                _family.Curvature(labels, eta, weights);
                TensorPrimitives.Multiply<double>(weights, shares, weights);
            }

            for (int i = 0; i < labels.Length; i++)
            {
                if (folds[i] == _fold)
                {
                    (heldLoss, heldWeight, residuals[i]) = (heldLoss + given[i] * losses[i], heldWeight + given[i], 0);
                    continue;
                }

                loss += shares[i] * losses[i];
                squares += shares[i] * residuals[i] * residuals[i];
                sum += residuals[i] *= shares[i];
            }
        }

        (Loss, HeldOutLoss, MeanResidual, ResidualSize) = (loss, heldLoss / heldWeight, sum, Math.Sqrt(squares));
    }

    /// <summary>Writes minus the loss's gradient in a group's columns.</summary>
    public void Gradient(ColumnGroup group, Span<double> gradient)
    {
        gradient.Clear();
        for (int b = 0; b < Blocks.Count; b++)
            group.Correlate(Blocks[b], Residuals[b], gradient);
    }
}
