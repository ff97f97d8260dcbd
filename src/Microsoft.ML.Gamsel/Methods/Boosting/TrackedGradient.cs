using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Losses;

namespace Microsoft.ML.Gamsel.Methods.Boosting;

/// <summary>
/// A loss's gradient at a point that takes many small steps. A quadratic model follows it between passes over the rows,
/// which come further apart for as long as they find the model right. Under squared loss it always is.
/// </summary>
internal sealed class TrackedGradient
{
    // Only one group's error is measured, and the stride doubles after it, so it is held to this share of the tolerance.
    private const double Margin = 0.1;

    private readonly SmoothLoss _loss;
    private readonly Iterate _point;
    private readonly double _tolerance;
    private readonly double _nullLoss;
    private QuadraticModel _model;
    private int _movesSincePass;
    private long _movesPerPass = 1;
    private int _misses;

    /// <param name="loss">Used by this alone.</param>
    /// <param name="point">With all the columns that may move in its working set.</param>
    /// <param name="tolerance">The largest squared error of the model, as a share of the squared gradient.</param>
    /// <param name="nullLoss">The scale of the loss's rounding.</param>
    public TrackedGradient(SmoothLoss loss, Iterate point, double tolerance, double nullLoss)
    {
        _loss = loss;
        _point = point;
        _tolerance = Margin * tolerance;
        _nullLoss = nullLoss;
        Evaluate();
        _model = loss.Approximate(point.Set, point.Gradient, refresh: false);
        point.BeginStep();
    }

    /// <summary>At the last pass.</summary>
    public double Loss { get; private set; }

    /// <summary>Minus the loss's derivative in the bias.</summary>
    public double OfBias { get; private set; }

    /// <summary>Writes minus the gradient of a group's first columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(int group, Span<double> gradient)
    {
        if (_movesSincePass == 0)
        {
            _point.GradientOf(group)[..gradient.Length].CopyTo(gradient);
            return;
        }

        // The model's own gradient is that with the bias at its best.
        _model.Gradient(group, gradient);
        VectorKernels.AddScaled(OfBias / _model.BiasCurvature, MeansOf(group, gradient.Length), gradient);
    }

    public void Move(int group, ReadOnlySpan<double> step, double biasStep)
    {
        VectorKernels.AddScaled(1, step, _point.Of(group));
        _point.Bias += biasStep;
        _model.Move(group, step);
        OfBias -= _model.BiasCurvature * biasStep + TensorPrimitives.Dot(MeansOf(group, step.Length), step);
        _movesSincePass++;
        if (!_loss.IsQuadratic && _movesSincePass >= _movesPerPass)
            CheckModel(group, step.Length);
    }

    /// <summary>Takes the loss and its gradient exactly.</summary>
    public void Settle()
    {
        if (_movesSincePass == 0)
            return;

        // Where the working weights have grown far past the null model's, whole steps overshoot.
        double allowed = Stopping.WithRounding(Loss, _nullLoss);
        _point.Backtrack(() => Evaluate() <= allowed);
        _model = _loss.Approximate(_point.Set, _point.Gradient, refresh: false);
        _point.BeginStep();
        _movesSincePass = 0;
    }

    // The group that moved last stands for all.
    private void CheckModel(int group, int width)
    {
        var error = new double[width];
        Write(group, error);
        Settle();
        ReadOnlySpan<double> exact = _point.GradientOf(group)[..width];
        TensorPrimitives.Subtract(error, exact, error);
        if (TensorPrimitives.SumOfSquares<double>(error) <= _tolerance * TensorPrimitives.SumOfSquares(exact))
        {
            _movesPerPass *= 2;
            return;
        }

        // An old Hessian is kept until the passes that it has cost would have paid for a new one.
        _movesPerPass = Math.Max(_movesPerPass / 2, 1);
        if (++_misses >= _loss.RefreshCost(_point.Set))
        {
            _model = _loss.Approximate(_point.Set, _point.Gradient, refresh: true);
            _misses = 0;
        }
    }

    private double Evaluate()
    {
        (Loss, OfBias, _) = _point.Evaluate(_loss);
        return Loss;
    }

    private ReadOnlySpan<double> MeansOf(int group, int width) => _model.Means.Slice(_point.Set.Slot(group, 0), width);
}
