using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Families;

/// <summary>The log-link families whose variance is the mean to a power: Poisson at 1, Gamma at 2 and Tweedie between.</summary>
internal sealed class Tweedie(double power) : Family
{
    // exp stays finite, so that a trial step that overshoots has a loss to be rejected by.
    private const double LargestScore = 200;

    public override LinkFunction Link => LinkFunction.Log;

    public override bool HasKnownDispersion => power == 1;

    public override void Evaluate(ReadOnlySpan<double> y, ReadOnlySpan<double> eta, Span<double> loss, Span<double> residual)
    {
        Span<double> logY = stackalloc double[y.Length];
        TensorPrimitives.Max(y, 1e-300, logY);
        TensorPrimitives.Log(logY, logY);
        Span<double> rising = loss, falling = residual;
        MeanPowers(eta, rising, falling);
        if (power is > 1 and < 2)
        {
            TensorPrimitives.Multiply(logY, 2 - power, logY);
            TensorPrimitives.Exp(logY, logY);
        }

        for (int i = 0; i < y.Length; i++)
        {
            double up = rising[i], down = y[i] * falling[i];
            residual[i] = down - up;
            loss[i] = power == 1 ? y[i] * (logY[i] - eta[i]) - (down - up)
                : power == 2 ? eta[i] - logY[i] + (down - up)
                : ((y[i] > 0 ? logY[i] : 0) / (2 - power) - down) / (1 - power) + up / (2 - power);
        }
    }

    public override void Curvature(ReadOnlySpan<double> y, ReadOnlySpan<double> eta, Span<double> curvature)
    {
        Span<double> falling = stackalloc double[y.Length];
        MeanPowers(eta, curvature, falling);
        for (int i = 0; i < y.Length; i++)
            curvature[i] = (2 - power) * curvature[i] + (power - 1) * y[i] * falling[i];
    }

    public override double InitialBias(LabelProfile labels) => Math.Log(labels.Mean) - labels.MeanOffset;

    public override double Mean(double eta) => Math.Exp(Math.Min(eta, LargestScore));

    public override long InformativeRows(LabelProfile labels) => labels.PositiveRows;

    public override bool CanHoldOut(LabelProfile all, LabelProfile fold) => fold.PositiveRows < all.PositiveRows;

    // mean^(2 - power) and mean^(1 - power).
    private void MeanPowers(ReadOnlySpan<double> eta, Span<double> rising, Span<double> falling)
    {
        TensorPrimitives.Clamp(eta, -LargestScore, LargestScore, falling);
        TensorPrimitives.Multiply(falling, 2 - power, rising);
        TensorPrimitives.Multiply(falling, 1 - power, falling);
        TensorPrimitives.Exp(rising, rising);
        TensorPrimitives.Exp(falling, falling);
    }
}
