using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Losses;

namespace Microsoft.ML.Gamsel.Selection.Taylor;

/// <summary>
/// Finds the null model by one Newton step in each pass that is taken for another purpose. Without offsets, most families
/// start at it.
/// </summary>
internal sealed class NullSearch(Family family, double bias)
{
    // Of the gradient, relative to the residuals. The loss is then right to its square.
    private const double Tolerance = 1e-7;

    // On a log or logit scale, a longer step has left the region where the curvature holds.
    private const double LongestStep = 1;

    private readonly double[] _scores = new double[RowBlock.Capacity];
    private readonly double[] _losses = new double[RowBlock.Capacity];
    private readonly double[] _values = new double[RowBlock.Capacity];
    private double _trial = bias;
    private Sums _sums;

    /// <summary>The best so far; null before the first pass.</summary>
    public NullModel? Model { get; private set; }

    public double MeanWorkingWeight { get; private set; }

    public bool IsDone => Model is { Value: var value } && Math.Abs(value.BiasGradient) <= Tolerance * value.ResidualSize;

    public void Add(Design design, RowBlock block)
    {
        if (IsDone || block.IsValidation)
            return;
        double[] weights = block.Headers.Weights;
        Span<double> scores = _scores.AsSpan(0, block.Count);
        Span<double> losses = _losses.AsSpan(0, block.Count);
        Span<double> values = _values.AsSpan(0, block.Count);
        Coefficients.OfBias(_trial).Score(design, block, scores);
        family.Evaluate(block.Headers.Labels, scores, losses, values);
        _sums.Weight += TensorPrimitives.Sum<double>(weights);
        _sums.Loss += TensorPrimitives.Dot<double>(weights, losses);
        _sums.Residual += TensorPrimitives.Dot<double>(weights, values);
        TensorPrimitives.Multiply(values, values, values);
        _sums.Squares += TensorPrimitives.Dot<double>(weights, values);
        family.Curvature(block.Headers.Labels, scores, values);
        _sums.Curvature += TensorPrimitives.Dot<double>(weights, values);
    }

    public void EndPass()
    {
        if (IsDone)
            return;
        Sums sums = _sums;
        _sums = default;
        var value = new LossValue(sums.Loss / sums.Weight, sums.Residual / sums.Weight, Math.Sqrt(sums.Squares / sums.Weight));
        if (Model is not null && !(value.Loss <= Stopping.WithRounding(Model.Loss, 0)))
        {
            _trial = (_trial + Model.Bias) / 2;
            return;
        }

        Model = new NullModel(_trial, value);
        MeanWorkingWeight = sums.Curvature / sums.Weight;
        double step = sums.Residual / sums.Curvature;
        _trial += family.Link == LinkFunction.Identity ? step : Math.Clamp(step, -LongestStep, LongestStep);
    }

    private record struct Sums(double Weight, double Loss, double Residual, double Squares, double Curvature);
}
