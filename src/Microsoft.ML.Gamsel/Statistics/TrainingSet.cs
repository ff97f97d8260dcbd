using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Statistics;

/// <summary>The rows outside one fold under one loss: what turns a block's scores into weighted derivatives.</summary>
/// <param name="family">The loss.</param>
/// <param name="fold">The fold that is held out.</param>
/// <param name="weight">The weight of the other rows.</param>
internal sealed class TrainingSet(Family family, short fold, double weight)
{
    // A fit that holds out no fold still leaves out a validation set.
    private readonly short _heldOut = fold == RowBlock.NoFold ? RowBlock.ValidationFold : fold;

    public Family Family => family;

    /// <summary>Writes each row's residual times its share of the training weight, which is 0 if it is held out.</summary>
    /// <param name="block">The rows.</param>
    /// <param name="eta">Their scores.</param>
    /// <param name="losses">Gets their losses.</param>
    /// <param name="residuals">The result.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LossTotals WriteResiduals(
        RowBlock block, ReadOnlySpan<double> eta, Span<double> losses, Span<double> residuals)
    {
        family.Evaluate(block.Headers.Labels, eta, losses, residuals);
        double[] weights = block.Headers.Weights;
        short[] folds = block.Headers.Folds;
        int heldOut = _heldOut;
        double perWeight = 1 / weight;
        double loss = 0, sum = 0, squares = 0, heldLoss = 0, heldWeight = 0;
        for (int i = 0; i < residuals.Length; i++)
        {
            // No branch on the fold, which is a coin toss.
            double outside = weights[i] * (folds[i] == heldOut ? 1 : 0);
            double share = (weights[i] - outside) * perWeight;
            double residual = residuals[i];
            residuals[i] = share * residual;
            loss += share * losses[i];
            sum += share * residual;
            squares += share * residual * residual;
            heldLoss += outside * losses[i];
            heldWeight += outside;
        }

        return new LossTotals(loss, sum, squares, heldLoss, heldWeight);
    }

    /// <summary>Writes each row's working weight times its share of the training weight.</summary>
    public void WriteWorkingWeights(RowBlock block, ReadOnlySpan<double> eta, Span<double> weights)
    {
        family.Curvature(block.Headers.Labels, eta, weights);
        MultiplyByShares(block, weights);
    }

    /// <summary>Multiplies each row's value by its share of the training weight.</summary>
    public void MultiplyByShares(RowBlock block, Span<double> values)
    {
        TensorPrimitives.Multiply(values, block.Headers.Weights, values);
        short[] folds = block.Headers.Folds;
        for (int i = 0; i < values.Length; i++)
            values[i] *= (folds[i] == _heldOut ? 0 : 1) / weight;
    }
}
