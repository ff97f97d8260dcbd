using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Likelihoods;

/// <summary>A loss for labels that are not negative, whose score is the logarithm of the mean.</summary>
internal abstract class LogLinkFamily : Family
{
    /// <summary>Within this exp stays finite, so that a trial step that overshoots has a loss to be rejected by.</summary>
    protected const double LargestScore = 200;

    public sealed override LinkFunction Link => LinkFunction.Log;

    public override LabelRange Labels => LabelRange.NotNegative;

    public sealed override double InitialBias(LabelProfile labels) => Math.Log(labels.Mean) - labels.MeanOffset;

    public sealed override double Mean(double eta) => Math.Exp(Math.Min(eta, LargestScore));

    public sealed override long InformativeRows(LabelProfile labels) => labels.PositiveRows;

    public sealed override bool CanHoldOut(LabelProfile all, LabelProfile fold) => fold.PositiveRows < all.PositiveRows;
}
