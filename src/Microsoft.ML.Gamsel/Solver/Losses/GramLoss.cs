using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Statistics;

namespace Microsoft.ML.Gamsel.Solver.Losses;

/// <summary>Squared loss as a quadratic form in the cross products of [1, U, y].</summary>
/// <param name="grams">The cross products.</param>
/// <param name="fold">The fold that is held out.</param>
internal sealed class GramLoss(FoldGrams grams, short fold) : SmoothLoss
{
    private readonly CrossProducts _training = grams.Without(fold);

    // As (bias, beta, -1), so that the matrix times it is the gradient and its quadratic form the squared residual.
    private readonly double[] _point = new double[grams.All.Size];
    private readonly double[] _product = new double[grams.All.Size];
    private CovarianceModel? _model;
    private double _squares;
    private double _biasGradient;

    public override bool IsQuadratic => true;

    public override LossValue Evaluate(double bias, double[] beta, WorkingSet set, double[] gradient)
    {
        _point[0] = bias - grams.Center;
        beta.CopyTo(_point, 1);
        _point[^1] = -1;
        _squares = Math.Max(_training.Multiply(_point, _product), 0);

        double weight = _training.Weight;
        TensorPrimitives.Multiply(_product.AsSpan(1, beta.Length), -1 / weight, gradient);
        _biasGradient = -_product[0] / weight;
        return new LossValue(_squares / weight / 2, _biasGradient, Math.Sqrt(_squares / weight));
    }

    public override void CompleteGradient(WorkingSet set, GroupPenalty[] penalties, double lambda, double[] gradient)
    {
        // Evaluate wrote all of it.
    }

    public override double HeldOutLoss() => fold switch
    {
        RowBlock.NoFold => double.NaN,
        RowBlock.ValidationFold => HalfMean(grams.Validation.Multiply(_point, _product), grams.Validation.Weight),
        _ => HalfMean(grams.All.Multiply(_point, _product) - _squares, grams.All.Weight - _training.Weight),
    };

    public override QuadraticModel Approximate(WorkingSet set, double[] gradient, bool refresh)
    {
        _model ??= new CovarianceModel(set, damping: 0);
        _model.Extend((firstSlot, matrix, stride) =>
            _training.WriteHessian(CollectionsMarshal.AsSpan(set.Columns), firstSlot, matrix.Span, stride));
        _model.Start(gradient, _biasGradient);
        return _model;
    }

    private static double HalfMean(double squares, double weight) => Math.Max(squares, 0) / weight / 2;
}
