using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Likelihoods;

/// <summary>A likelihood of one score eta and one label, in which each row stands alone. Every method can fit it.</summary>
internal abstract class Family : Likelihood
{
    /// <summary>The labels and offsets that the loss is defined for.</summary>
    public virtual LabelRange Labels => LabelRange.Any;

    /// <summary>Whether the variance follows from the mean, so that it needs no estimate.</summary>
    public virtual bool HasKnownDispersion => false;

    /// <summary>
    /// The variance of a residual per unit of working weight, over the mean deviance. Whatever estimates the dispersion
    /// from the deviance multiplies by it. It is 1 for squared loss, and far from 1 for quantiles and rare counts.
    /// </summary>
    public double DispersionPerDeviance { get; init; } = 1;

    /// <summary>Whether the second derivative is mostly 1 and never more, so that 1 can stand for it.</summary>
    public virtual bool WeightsAreAtMostOne => IsQuadratic;

    /// <summary>The loss of a regression trainer. A parameter that needs the data has a stand-in.</summary>
    public static Family Of(RegressionFamily family, double tweediePower = Tweedie.UsualPower) => family switch
    {
        RegressionFamily.Gaussian => new Gaussian(),
        RegressionFamily.Poisson => new Tweedie(1),
        RegressionFamily.Gamma => new Tweedie(2),
        RegressionFamily.Tweedie => new Tweedie(tweediePower),
        RegressionFamily.Huber => new Huber(1),
        RegressionFamily.Quantile => new Quantile(Quantile.UsualLevel, width: 1, scale: 1),
        RegressionFamily.NegativeBinomial => new NegativeBinomial(1),
        _ => throw new ArgumentOutOfRangeException(nameof(family)),
    };

    public sealed override double[] InitialBiases(RowHeaders rows) => [InitialBias(LabelProfile.Of(rows, hasClasses: Link == LinkFunction.Logit))];

    public sealed override void Expand(RowHeaders rows, double[][] scores, Derivatives result)
    {
        // Families keep their scratch on the stack.
        for (int first = 0; first < rows.Labels.Length; first += RowBlock.Capacity)
        {
            Range block = first..Math.Min(first + RowBlock.Capacity, rows.Labels.Length);
            ReadOnlySpan<double> labels = rows.Labels.AsSpan(block);
            Evaluate(labels, scores[0].AsSpan(block), result.Losses.AsSpan(block), result.Residuals[0].AsSpan(block));
            Curvature(labels, scores[0].AsSpan(block), result.Curvatures[0].AsSpan(block));
        }
    }

    /// <summary>Writes each row's loss, and its residual: minus the loss's derivative.</summary>
    public abstract void Evaluate(
        ReadOnlySpan<double> y, ReadOnlySpan<double> eta, Span<double> loss, Span<double> residual);

    /// <summary>Writes each row's working weight: the loss's second derivative, or a positive stand-in.</summary>
    public abstract void Curvature(ReadOnlySpan<double> y, ReadOnlySpan<double> eta, Span<double> curvature);

    /// <summary>A start for the bias of the null model.</summary>
    public virtual double InitialBias(LabelProfile labels) => labels.Mean - labels.MeanOffset;

    /// <summary>The mean of the label at a score.</summary>
    public virtual double Mean(double eta) => eta;

    /// <summary>The label on the scale of <see cref="Mean"/>.</summary>
    public virtual double Response(double y) => y;

    /// <summary>How many rows inform the fit, which for a rare outcome are those that have it.</summary>
    public virtual long InformativeRows(LabelProfile labels) => labels.Rows;

    /// <summary>Whether the null model has a finite fit once a fold is taken from all rows.</summary>
    public virtual bool CanHoldOut(LabelProfile all, LabelProfile fold) => fold.Rows < all.Rows;
}
