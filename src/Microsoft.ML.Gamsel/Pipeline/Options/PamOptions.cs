using Microsoft.ML.Gamsel.Methods;
using Microsoft.ML.Gamsel.Methods.Pam;
using Microsoft.ML.Gamsel.Plans;

namespace Microsoft.ML.Gamsel;

/// <summary>How a parsimonious additive model divides the work between lines and curves.</summary>
public enum PamVariant
{
    /// <summary>Lines and curves are fitted together.</summary>
    Pam1,

    /// <summary>
    /// Curves are fitted to the residual of least squares, and lines by a lasso of their own. For squared loss and more
    /// rows than features.
    /// </summary>
    Pam2,
}

/// <summary>Options for <see cref="PamTrainer"/> and <see cref="PamBinaryTrainer"/>.</summary>
public sealed class PamOptions : AdditiveTrainerOptions
{
    /// <summary>The paper's estimator, with one stage.</summary>
    public PamOptions()
    {
    }

    /// <summary>Whether lines and curves are fitted together or apart.</summary>
    public PamVariant Variant { get; set; }

    /// <summary>
    /// The strength of the lasso on the slopes, as a multiple of lambda, which is the strength on the curves. Null
    /// chooses it, and is 3 where nothing chooses.
    /// </summary>
    public double? SlopeWeight { get; set; }

    private protected override double? UsualAdaptivePower => 0;

    internal override Method Method => Variant == PamVariant.Pam2 ? Method.Pam2 : Method.Pam1;

    internal override Estimator CreateEstimator() =>
        Variant == PamVariant.Pam2 ? new Pam2Estimator(SlopeWeight) : new PamEstimator(SlopeWeight);

    private protected override void ValidateOwn()
    {
        Check.Defined<PamVariant>(Variant, nameof(Variant));
        Check.Range(SlopeWeight, 1e-6, 1e6, nameof(SlopeWeight));
    }
}
