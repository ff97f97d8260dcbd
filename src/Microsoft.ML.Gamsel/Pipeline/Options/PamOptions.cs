using Microsoft.ML.Gamsel.Estimators;
using Microsoft.ML.Gamsel.Estimators.Pam;

namespace Microsoft.ML.Gamsel;

/// <summary>How a parsimonious additive model divides the work between lines and curves.</summary>
public enum PamVariant
{
    /// <summary>Lines and curves are fitted together.</summary>
    Pam1,

    /// <summary>Curves are fitted to the residual of least squares, and lines by a lasso of their own. For squared loss and more rows than features.</summary>
    Pam2,
}

/// <summary>Options for <see cref="PamTrainer"/> and <see cref="PamBinaryTrainer"/>.</summary>
public sealed class PamOptions : AdditiveTrainerOptions
{
    /// <summary>The paper's estimator, with one stage.</summary>
    public PamOptions() => AdaptivePower = 0;

    /// <summary>Whether lines and curves are fitted together or apart.</summary>
    public PamVariant Variant { get; set; }

    /// <summary>
    /// The strength of the lasso on the slopes, as a multiple of lambda, which is the strength on the curves. Null chooses it,
    /// and is 3 where nothing chooses.
    /// </summary>
    public double? SlopeWeight { get; set; }

    internal override FitMethod CreateMethod() => new PamMethod(this);

    private protected override void Validate()
    {
        base.Validate();
        Check.Defined<PamVariant>(Variant, nameof(Variant));
        Check.Range(SlopeWeight, 1e-6, 1e6, nameof(SlopeWeight));
        FitMethod.RefuseDegreesOfFreedom(this, "PAM");
        if (Variant != PamVariant.Pam2)
            return;
        Check.That(Family == RegressionFamily.Gaussian, nameof(Family), $"is {Family}, but Pam2 needs squared loss", "Use Pam1.");
        Check.That(AdaptivePower == 0, nameof(AdaptivePower), "is not 0, but Pam2 has one stage", "Leave it at 0, or use Pam1.");
    }
}
