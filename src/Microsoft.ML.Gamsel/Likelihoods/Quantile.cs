using System.Numerics.Tensors;

namespace Microsoft.ML.Gamsel.Likelihoods;

/// <summary>
/// The pinball loss, averaged over logistic noise that is added to the label. With t the residual over the width, that is
/// width (level t + log(1 + exp(-t))), less its least value.
/// </summary>
/// <param name="level">The share of labels that should lie below the score.</param>
/// <param name="width">The scale of that noise, in the label's unit.</param>
/// <param name="scale">Multiplies the loss. One over the residuals' density at 0 makes the mean second derivative 1.</param>
/// <param name="bulk">Where the labels lie.</param>
internal sealed class Quantile(double level, double width, double scale, LabelBulk? bulk = null) : RobustFamily(bulk)
{
    public const double UsualLevel = 0.5;

    // So many widths from the score, the smoothing is lost in rounding.
    private const double Unsmoothed = 40;

    // Few rows have a second derivative, and a direction that misses them would seem free to move, and full of evidence.
    // So this share of the working weight is spread over all rows. Under a half, Newton's steps still converge.
    private const double SpreadShare = 0.4;

    // The spread weight is halved at this many times level (1 - level) / density: 3 to 4 standard deviations of normal noise.
    private const double SpreadReach = 6;

    private readonly double _entropy = -level * Math.Log(level) - (1 - level) * Math.Log(1 - level);

    public override void Evaluate(ReadOnlySpan<double> y, ReadOnlySpan<double> eta, Span<double> loss, Span<double> residual)
    {
        Span<double> tails = residual;
        WriteTails(y, eta, tails);
        TensorPrimitives.Add(tails, 1, loss);
        TensorPrimitives.Log(loss, loss);
        for (int i = 0; i < y.Length; i++)
        {
            double r = Response(y[i]) - eta[i];
            double pinball = r * (r < 0 ? level - 1 : level);
            double chanceBelow = (r < 0 ? 1 : tails[i]) / (1 + tails[i]);
            loss[i] = scale * Math.Max(pinball + width * (loss[i] - _entropy), 0);
            residual[i] = scale * (level - chanceBelow);
        }
    }

    public override void Curvature(ReadOnlySpan<double> y, ReadOnlySpan<double> eta, Span<double> curvature)
    {
        WriteTails(y, eta, curvature);
        double reach = SpreadReach * level * (1 - level) * scale;
        for (int i = 0; i < y.Length; i++)
        {
            double tail = curvature[i];
            double exact = scale * tail / ((1 + tail) * (1 + tail) * width);
            double spread = reach / (reach + Math.Abs(Response(y[i]) - eta[i]));
            curvature[i] = (1 - SpreadShare) * exact + SpreadShare * spread;
        }
    }

    // exp(-|t|), which cannot overflow.
    private void WriteTails(ReadOnlySpan<double> y, ReadOnlySpan<double> eta, Span<double> tails)
    {
        for (int i = 0; i < y.Length; i++)
            tails[i] = -Math.Min(Math.Abs(Response(y[i]) - eta[i]) / width, Unsmoothed);
        TensorPrimitives.Exp(tails, tails);
    }
}
