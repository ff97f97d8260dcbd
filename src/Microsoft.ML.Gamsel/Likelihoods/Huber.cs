namespace Microsoft.ML.Gamsel.Likelihoods;

/// <summary>Squared loss for residuals up to <paramref name="delta"/>, and absolute loss beyond.</summary>
/// <param name="delta">Where the loss turns linear.</param>
/// <param name="bulk">Where the labels lie.</param>
internal sealed class Huber(double delta, LabelBulk? bulk = null) : RobustFamily(bulk)
{
    // The true curvature is 0 beyond delta. This share of the majorizing weight keeps steps finite when most rows are
    // there. It must not be a power of two: halving would then land a step on the mirror image of its start, which is
    // barely better, again and again.
    private const double OuterCurvatureShare = 0.2;

    public override bool WeightsAreAtMostOne => true;

    public override void Evaluate(ReadOnlySpan<double> y, ReadOnlySpan<double> eta, Span<double> loss, Span<double> residual)
    {
        for (int i = 0; i < y.Length; i++)
        {
            double r = Response(y[i]) - eta[i];
            residual[i] = Math.Clamp(r, -delta, delta);
            loss[i] = residual[i] * (r - residual[i] / 2);
        }
    }

    public override void Curvature(ReadOnlySpan<double> y, ReadOnlySpan<double> eta, Span<double> curvature)
    {
        for (int i = 0; i < y.Length; i++)
        {
            double size = Math.Abs(Response(y[i]) - eta[i]);
            curvature[i] = size <= delta ? 1 : OuterCurvatureShare * delta / size;
        }
    }
}
