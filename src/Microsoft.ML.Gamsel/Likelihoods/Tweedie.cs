using System.Numerics.Tensors;

namespace Microsoft.ML.Gamsel.Likelihoods;

/// <summary>
/// The log-link families whose variance is the mean to a power: Poisson at 1, Gamma at 2 and Tweedie between.
/// </summary>
internal sealed class Tweedie(double power) : LogLinkFamily
{
    public const double UsualPower = 1.5;

    // Where the mean is this close to the label the closed forms cancel, and their noise would stall the line search.
    private const double Near = 0.02;

    // That close, later terms of the Taylor series are lost in rounding.
    private const int LastTaylorTerm = 8;

    // Gives a label of 0 a finite logarithm.
    private const double LeastLabel = 1e-300;

    public override bool HasKnownDispersion => power == 1;

    public override LabelRange Labels => power == 2 ? LabelRange.Positive : LabelRange.NotNegative;

    public override void Evaluate(ReadOnlySpan<double> y, ReadOnlySpan<double> eta, Span<double> loss, Span<double> residual)
    {
        Span<double> logY = stackalloc double[y.Length];
        TensorPrimitives.Max(y, LeastLabel, logY);
        TensorPrimitives.Log(logY, logY);
        Span<double> rising = loss;
        Span<double> falling = residual;
        MeanPowers(eta, rising, falling);
        Span<double> powerOfY = stackalloc double[power is > 1 and < 2 ? y.Length : 0];
        if (!powerOfY.IsEmpty)
        {
            TensorPrimitives.Multiply(logY, 2 - power, powerOfY);
            TensorPrimitives.Exp(powerOfY, powerOfY);
        }

        for (int i = 0; i < y.Length; i++)
        {
            double up = rising[i];
            double down = y[i] * falling[i];
            residual[i] = down - up;
            double logRatio = eta[i] - logY[i];
            if (Math.Abs(logRatio) < Near)
            {
                double scale = power switch
                {
                    1 => y[i],
                    2 => 1,
                    _ => powerOfY[i],
                };
                loss[i] = scale * NearLoss(logRatio);
            }
            else
            {
                loss[i] = power switch
                {
                    1 => y[i] * (logY[i] - eta[i]) - (down - up),
                    2 => logRatio + (down - up),
                    _ => ((y[i] > 0 ? powerOfY[i] : 0) / (2 - power) - down) / (1 - power) + up / (2 - power),
                };
            }
        }
    }

    public override void Curvature(ReadOnlySpan<double> y, ReadOnlySpan<double> eta, Span<double> curvature)
    {
        Span<double> falling = stackalloc double[y.Length];
        MeanPowers(eta, curvature, falling);
        for (int i = 0; i < y.Length; i++)
            curvature[i] = (2 - power) * curvature[i] + (power - 1) * y[i] * falling[i];
    }

    // The loss over y^(2 - power), as its Taylor series in d = log(mean / y).
    private double NearLoss(double d)
    {
        double sum = 0;
        double term = d;
        double rising = 1;
        double falling = 1;
        for (int k = 2; k <= LastTaylorTerm; k++)
        {
            term = term * d / k;
            rising *= 2 - power;
            falling *= 1 - power;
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
