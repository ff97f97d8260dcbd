using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Statistics;

namespace Microsoft.ML.Gamsel.Solver.Losses;

/// <summary>Any loss to second order, so that a solver needs no rows.</summary>
/// <param name="training">The loss of the training rows.</param>
/// <param name="residualSize">The root mean square of their residuals, which is taken as constant.</param>
/// <param name="heldOut">Gives the mean loss of the held-out rows at a point, from it and the training rows' sum.</param>
internal sealed class TaylorLoss(TaylorForm training, double residualSize, Func<double[], double, double>? heldOut = null)
    : SmoothLoss
{
    private readonly double[] _point = new double[training.Size];
    private readonly double[] _gradient = new double[training.Size];
    private CovarianceModel? _model;
    private double _sum;

    public override bool IsQuadratic => true;

    public override LossValue Evaluate(double bias, double[] beta, WorkingSet set, double[] gradient)
    {
        _point[0] = bias - training.Center;
        beta.CopyTo(_point, 1);
        _sum = training.Evaluate(_point, _gradient);
        TensorPrimitives.Divide<double>(_gradient, training.Weight, _gradient);
        _gradient.AsSpan(1).CopyTo(gradient);
        return new LossValue(_sum / training.Weight, _gradient[0], residualSize);
    }

    public override void CompleteGradient(WorkingSet set, GroupPenalty[] penalties, double lambda, double[] gradient)
    {
        // Evaluate wrote all of it.
    }

    public override double HeldOutLoss() => heldOut?.Invoke(_point, _sum) ?? double.NaN;

    public override QuadraticModel Approximate(WorkingSet set, double[] gradient, bool refresh)
    {
        _model ??= new CovarianceModel(set, damping: 0);
        _model.Extend((firstSlot, matrix, stride) =>
            training.WriteHessian(CollectionsMarshal.AsSpan(set.Columns), firstSlot, matrix.Span, stride));
        _model.Start(gradient, _gradient[0]);
        return _model;
    }
}

/// <summary>The summed loss of some rows as c - b'x + x'Hx / 2, where x is the bias less a center, and then beta.</summary>
/// <param name="products">H, with b in the place of the label.</param>
/// <param name="constant">c.</param>
/// <param name="weight">The rows' weight.</param>
/// <param name="center">What is taken from the bias, so that the sums keep their digits.</param>
internal sealed class TaylorForm(CrossProducts products, double constant, double weight, double center)
{
    private readonly double[] _linear = [.. products.Row(products.Size - 1)[..^1]];

    // With a last entry of 0, for the label.
    private readonly double[] _padded = new double[products.Size];
    private readonly double[] _product = new double[products.Size];
    private double _constant = constant;

    public int Size => _linear.Length;

    public double Weight => weight;

    public double Center => center;

    /// <summary>Writes minus the gradient, and returns the sum.</summary>
    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient)
    {
        point.CopyTo(_padded);
        products.Multiply(_padded, _product);
        TensorPrimitives.Subtract(_linear, _product.AsSpan(0, Size), gradient);
        return _constant - (TensorPrimitives.Dot(point, _linear) + TensorPrimitives.Dot(point, gradient)) / 2;
    }

    /// <summary>Keeps the Hessian, and takes the value and the gradient that the true loss has at a model.</summary>
    /// <param name="design">The columns.</param>
    /// <param name="model">The model.</param>
    /// <param name="loss">Its mean loss.</param>
    /// <param name="gradient">Minus the mean loss's gradient, with the bias first.</param>
    public void Touch(Design design, Coefficients model, double loss, ReadOnlySpan<double> gradient)
    {
        var point = new double[Size];
        point[0] = model.Bias - center;
        for (int i = 0; i < model.Groups.Length; i++)
            model[i].CopyTo(point.AsSpan(1 + design.Offsets[model.Groups[i]]));

        var own = new double[Size];
        Evaluate(point, own);
        VectorKernels.AddScaled(-1, own, _linear);
        VectorKernels.AddScaled(weight, gradient, _linear);
        _constant += weight * loss - Evaluate(point, own);
    }

    /// <inheritdoc cref="CrossProducts.WriteHessian"/>
    public void WriteHessian(ReadOnlySpan<int> wanted, int firstSlot, Span<double> hessian, int stride)
    {
        double perWeight = 1 / weight;
        for (int i = 0; i < wanted.Length; i++)
        {
            ReadOnlySpan<double> row = products.Row(wanted[i] + 1);
            for (int j = Math.Max(i, firstSlot); j < wanted.Length; j++)
                hessian[i * stride + j] = row[wanted[j] + 1] * perWeight;
        }
    }
}
