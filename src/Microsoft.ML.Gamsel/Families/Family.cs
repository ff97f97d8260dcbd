using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Families;

/// <summary>A loss, half the unit deviance, with its first two derivatives in the score eta. Methods take rows in bulk.</summary>
internal abstract class Family
{
    public abstract LinkFunction Link { get; }

    /// <summary>Whether the variance follows from the mean, so that information criteria need no estimate of it.</summary>
    public virtual bool HasKnownDispersion => false;

    /// <summary>Writes each row's loss, and its residual: minus the loss's derivative.</summary>
    public abstract void Evaluate(ReadOnlySpan<double> y, ReadOnlySpan<double> eta, Span<double> loss, Span<double> residual);

    /// <summary>Writes each row's working weight: the loss's second derivative, or a positive stand-in for it.</summary>
    public abstract void Curvature(ReadOnlySpan<double> y, ReadOnlySpan<double> eta, Span<double> curvature);

    /// <summary>A start for the bias of the null model.</summary>
    public virtual double InitialBias(LabelProfile labels) => labels.Mean - labels.MeanOffset;

    /// <summary>The mean of the label at a score.</summary>
    public virtual double Mean(double eta) => eta;

    /// <summary>The label on the scale of <see cref="Mean"/>.</summary>
    public virtual double Response(double y) => y;

    /// <summary>How many rows inform the fit, which for a rare outcome are those that have it.</summary>
    public virtual long InformativeRows(LabelProfile labels) => labels.Rows;

    /// <summary>Whether the null model has a finite fit once <paramref name="fold"/> is taken from <paramref name="all"/>.</summary>
    public virtual bool CanHoldOut(LabelProfile all, LabelProfile fold) => fold.Rows < all.Rows;
}
