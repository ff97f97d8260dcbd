using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;
using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Methods.Tuning;

/// <summary>Finds the negative binomial's theta by maximum likelihood, in turn with the means.</summary>
/// <param name="given">The user's theta, if any.</param>
/// <param name="isFixed">Whether the user has fixed the penalty, and so asks for one exact optimum.</param>
internal sealed class NegativeBinomialTuner(double? given, bool isFixed) : LossTuner
{
    // Theta and the means are nearly orthogonal, so each turn gains about two digits.
    private const double Exact = 1e-7;
    private const int MostTurns = 25;

    // Otherwise a new theta is worth a fit if it is off by this share, and by about a standard error.
    private const double Material = 0.1;
    private const double MaterialLogLikelihood = 0.5;

    // 1 / theta, so that Poisson counts have 0.
    private double _dispersion;
    private double _perDeviance = 1;

    protected override Family Loss => Theta is double theta
        ? new NegativeBinomial(theta) { DispersionPerDeviance = _perDeviance }
        : new Tweedie(1) { DispersionPerDeviance = _perDeviance };

    protected override int MostPilots => given is null && !isFixed ? base.MostPilots : 0;

    protected override int MostRefits => (given, isFixed) switch
    {
        (not null, _) => 0,
        (_, true) => MostTurns,
        _ => base.MostRefits,
    };

    protected override string Report => Theta is double theta
        ? Invariant($"The negative binomial's theta is {theta:G6}.")
        : "The counts vary no more than Poisson counts do, so they are fitted as such.";

    private double? Theta => given ?? (_dispersion > 0 ? 1 / _dispersion : null);

    protected override void Start(TrainingData data, FitLog log)
    {
        // Poisson's null model.
        ScoredRows rows = ScoredRows.Take(data, Coefficients.OfBias(0));
        double counts = rows.Weights.Zip(rows.Labels, (weight, label) => weight * label).Sum();
        double exposures = rows.Weights.Zip(rows.Scores, (weight, offset) => weight * Math.Exp(offset)).Sum();
        double bias = Math.Log(counts / exposures);
        rows = rows with { Scores = [.. rows.Scores.Select(offset => offset + bias)] };
        Use(given is null ? new DispersionLikelihood(rows).Maximize() : 0, rows);
    }

    protected override bool Learn(TrainingData data, Solution model, bool mayKeep)
    {
        ScoredRows rows = ScoredRows.Take(data, model.Coefficients);
        var likelihood = new DispersionLikelihood(rows);
        double best = likelihood.Maximize();
        double change = Math.Abs(best - _dispersion);
        double size = Math.Max(best, _dispersion);

        // Near its top the log likelihood is a parabola.
        double gain = data.Profile.Labels.EffectiveRows * Math.Abs(likelihood.Slope((best + _dispersion) / 2)) * change;
        bool isMaterial = isFixed ? change > Exact * size : change > Material * size && gain > MaterialLogLikelihood;
        if (isMaterial || !mayKeep)
            Use(best, rows);
        return isMaterial;
    }

    protected override FittedPath Finish(FittedPath fitted) => fitted with { NegativeBinomialTheta = Theta };

    private void Use(double dispersion, ScoredRows rows)
    {
        _dispersion = dispersion;
        _perDeviance = rows.DispersionPerDeviance(Loss);
    }
}
