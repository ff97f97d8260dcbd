using Microsoft.ML.Gamsel.Methods;
using Microsoft.ML.Gamsel.Methods.Gamsel;
using Microsoft.ML.Gamsel.Methods.SpikeSlab;
using Microsoft.ML.Gamsel.Plans;
using Microsoft.ML.SearchSpace;

namespace Microsoft.ML.Gamsel;

/// <summary>
/// Options for <see cref="GamselTrainer"/>, <see cref="GamselBinaryTrainer"/> and <see cref="GamselMulticlassTrainer"/>.
/// </summary>
public sealed class GamselOptions : AdditiveTrainerOptions
{
    /// <summary>
    /// The share of the penalty, between 0 and 1, that falls on lines; the rest falls on curves. Less favours lines. The
    /// default is 0.4.
    /// </summary>
    [Range(0.2, 0.7, 0.4, logBase: false)]
    public double Gamma { get; set; } = GamselEstimator.UsualGamma;

    /// <summary>
    /// The settings of the R package gamsel: pseudo-splines of degree 10 with 5 degrees of freedom, one stage, 50 steps
    /// down to 0.01, and 10 folds.
    /// </summary>
    /// <returns>New options, which can be changed further.</returns>
    public static GamselOptions RPackage() => new()
    {
        Basis = BasisKind.PseudoSpline,
        BasisSize = 10,
        DegreesOfFreedom = 5,
        CompressTails = false,
        AdaptivePower = 0,
        MinimumLambdaRatio = 0.01,
        NumberOfFolds = 10,
    };

    internal override Method Method => IsExact ? Method.Gamsel : Method.Default;

    internal override bool IsExact => AdaptivePower is not null || Lambda is not null;

    internal override Estimator CreateEstimator() =>
        Method == Method.Gamsel ? new GamselEstimator(Gamma) : new GuidedGamselEstimator(Gamma);

    private protected override void ValidateOwn()
    {
        Check.Between(Gamma, 0, 1, nameof(Gamma));
    }
}
