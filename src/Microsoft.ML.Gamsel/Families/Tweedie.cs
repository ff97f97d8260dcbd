using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Families;

/// <summary>The log-link families whose variance is the mean to a power: Poisson at 1, Gamma at 2 and Tweedie between.</summary>
internal sealed class Tweedie(double power) : Family
{
    public const double UsualPower = 1.5;

    // exp stays finite, so that a trial step that overshoots has a loss to be rejected by.
    private const double LargestScore = 200;

    // Where the mean is this close to the label the closed forms cancel, and their noise would stall the line search.
    private const double Near = 0.02;

    public override LinkFunction Link => LinkFunction.Log;

    public override bool HasKnownDispersion => power == 1;

    public override LabelRange Labels => power == 2 ? LabelRange.Positive : LabelRange.NotNegative;

    public override bool WeightsHaveLabelUnits => true;

    public override bool EffectsCanDiverge => true;

    public override void Evaluate(ReadOnlySpan<double> y, ReadOnlySpan<double> eta, Span<double> loss, Span<double> residual)
    {
        Span<double> logY = stackalloc double[y.Length];
        TensorPrimitives.Max(y, 1e-300, logY);
        TensorPrimitives.Log(logY, logY);
        Span<double> rising = loss, falling = residual;
        MeanPowers(eta, rising, falling);
        Span<double> powerOfY = stackalloc double[power is > 1 and < 2 ? y.Length : 0];
        if (!powerOfY.IsEmpty)
        {
            TensorPrimitives.Multiply(logY, 2 - power, powerOfY);
            TensorPrimitives.Exp(powerOfY, powerOfY);
        }

        for (int i = 0; i < y.Length; i++)
        {
            double up = rising[i], down = y[i] * falling[i];
            residual[i] = down - up;
            loss[i] = Math.Abs(eta[i] - logY[i]) < Near ? (power == 1 ? y[i] : power == 2 ? 1 : powerOfY[i]) * NearLoss(eta[i] - logY[i])
                : power == 1 ? y[i] * (logY[i] - eta[i]) - (down - up)
                : power == 2 ? eta[i] - logY[i] + (down - up)
                : ((y[i] > 0 ? powerOfY[i] : 0) / (2 - power) - down) / (1 - power) + up / (2 - power);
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

    // The loss over y^(2 - power), as its Taylor series in d = log(mean / y).
    private double NearLoss(double d)
    {
        double sum = 0, term = d, rising = 1, falling = 1;
        for (int k = 2; k <= 8; k++)
        {
            (term, rising, falling) = (term * d / k, rising * (2 - power), falling * (1 - power));
            sum += term * (rising - falling);
        }

        return sum;
    }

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
