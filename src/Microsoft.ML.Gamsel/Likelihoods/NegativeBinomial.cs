using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Likelihoods;

/// <summary>Counts whose variance is mean + mean^2 / <paramref name="theta"/>.</summary>
/// <param name="theta">Positive and finite. The limit of a large one is Poisson loss.</param>
internal sealed class NegativeBinomial(double theta) : LogLinkFamily
{
    public override bool HasKnownDispersion => true;

    public override void Evaluate(ReadOnlySpan<double> y, ReadOnlySpan<double> eta, Span<double> loss, Span<double> residual)
    {
        Span<double> means = residual;
        WriteMeans(eta, means);
        for (int i = 0; i < y.Length; i++)
        {
            // y log(y / mean) - (y + theta) log((y + theta) / (mean + theta)), regrouped so that large counts do not cancel.
            double mean = means[i];
            double excess = y[i] - mean;
            double ratio = (mean + theta) / (y[i] + theta);
            double relative = excess / (y[i] + theta);
            double ofLabel = y[i] > 0 ? y[i] * Logarithm.Of(y[i] / mean * ratio, lessOne: theta * relative / mean) : 0;
            loss[i] = ofLabel + theta * Logarithm.Of(ratio, lessOne: -relative);
            residual[i] = excess * (theta / (mean + theta));
        }
    }

    public override void Curvature(ReadOnlySpan<double> y, ReadOnlySpan<double> eta, Span<double> curvature)
    {
        WriteMeans(eta, curvature);
        for (int i = 0; i < y.Length; i++)
        {
            double total = curvature[i] + theta;
            curvature[i] *= theta / total * ((y[i] + theta) / total);
        }
    }

    private static void WriteMeans(ReadOnlySpan<double> eta, Span<double> means)
    {
        TensorPrimitives.Clamp(eta, -LargestScore, LargestScore, means);
        TensorPrimitives.Exp(means, means);
    }
}
