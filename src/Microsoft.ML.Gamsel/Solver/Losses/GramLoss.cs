using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Solver.Losses;

/// <summary>Squared loss as a quadratic form in the cross products of [1, U, y].</summary>
/// <param name="training">The cross products of the training rows.</param>
/// <param name="other">Those of the held-out rows, if any.</param>
/// <param name="otherHoldsTraining">Whether <paramref name="other"/> counts the training rows as well.</param>
/// <param name="size">The order of the matrices.</param>
/// <param name="center">What was taken from y.</param>
internal sealed class GramLoss(double[] training, double[]? other, bool otherHoldsTraining, int size, double center) : SmoothLoss
{
    // The point as (bias, beta, -1), so that the matrix times it is the gradient and its quadratic form the squared residual.
    private readonly double[] _point = new double[size], _product = new double[size];
    private CovarianceModel? _model;
    private double _squares, _biasGradient;

    public override bool IsQuadratic => true;

    private double Weight => training[0];

    public override LossValue Evaluate(double bias, double[] beta, WorkingSet set, double[] gradient)
    {
        beta.CopyTo(_point, 1);
        (_point[0], _point[^1]) = (bias - center, -1);
        _squares = Math.Max(Multiply(training), 0);
        TensorPrimitives.Multiply(_product.AsSpan(1, size - 2), -1 / Weight, gradient);
        _biasGradient = -_product[0] / Weight;
        return new LossValue(_squares / Weight / 2, _biasGradient, Math.Sqrt(_squares / Weight));
    }

    public override void CompleteGradient(WorkingSet set, GroupPenalty[] penalties, double lambda, double[] gradient)
    {
        // Evaluate wrote all of it.
    }

    public override double HeldOutLoss() => other is null ? double.NaN
        : Math.Max(Multiply(other) - (otherHoldsTraining ? _squares : 0), 0) / (other[0] - (otherHoldsTraining ? Weight : 0)) / 2;

    public override QuadraticModel Approximate(WorkingSet set, double[] gradient, bool refresh)
    {
        _model ??= new CovarianceModel(set, damping: 0);
        _model.Extend((firstSlot, matrix, stride) =>
        {
            ReadOnlySpan<int> columns = System.Runtime.InteropServices.CollectionsMarshal.AsSpan(set.Columns);
            Span<double> target = matrix.Span;
            double perWeight = 1 / Weight;
            for (int j = firstSlot; j < columns.Length; j++)
            {
                ReadOnlySpan<double> row = training.AsSpan((columns[j] + 1) * size, size);
                for (int i = 0; i <= j; i++)
                    target[i * stride + j] = row[columns[i] + 1] * perWeight;
            }
        });
        _model.Start(gradient, _biasGradient);
        return _model;
    }

    private double Multiply(double[] matrix)
    {
        Array.Clear(_product);
        for (int i = 0; i < size; i++)
        {
            if (_point[i] != 0)
                VectorKernels.AddScaled(_point[i], matrix.AsSpan(i * size, size), _product);
        }

        return TensorPrimitives.Dot<double>(_point, _product);
    }
}
