using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Solver.Losses;

namespace Microsoft.ML.Gamsel.Methods.SpikeSlab;

/// <summary>What the sampler needs to know of the noise.</summary>
/// <param name="Rows">The number of equally weighted rows that the training rows are worth.</param>
/// <param name="Dispersion">A row's variance per unit of working weight, or a start for it.</param>
/// <param name="Deviance">The mean deviance at the start, if the dispersion is to be drawn too.</param>
internal sealed record Noise(double Rows, double Dispersion, double? Deviance)
{
    // However many degrees of freedom a start has, its residuals are trusted to this share of the rows.
    private const double LeastRemaining = 0.25;

    // Labels are singles, so smaller residuals, relative to the null model's, are rounding.
    private const double Rounding = 1e-7;

    // The correction for uncertain scores is an approximation, and is held to this factor.
    private const double MostFlattening = 2;

    /// <summary>Of an estimate in a coordinate of unit curvature.</summary>
    public double Variance => Dispersion / Rows;

    /// <summary>The noise around a fit.</summary>
    /// <param name="family">The loss.</param>
    /// <param name="rows">See <see cref="Rows"/>.</param>
    /// <param name="fit">The loss at the fit.</param>
    /// <param name="empty">The loss of the null model.</param>
    /// <param name="curvature">The fit's mean working weight.</param>
    /// <param name="freedom">The fit's degrees of freedom.</param>
    public static Noise Around(Family family, double rows, LossValue fit, LossValue empty, double curvature, double freedom)
    {
        if (family.Link == LinkFunction.Logit)
        {
            // A quadratic model at the mean overlooks that uncertain scores keep well-classified rows informative.
            // Averaged over a score variance s, the logistic curve is flatter by MacKay's factor, and this undoes it.
            double scoreVariance = freedom / (rows * curvature);
            return new Noise(rows, 1 / Math.Min(Math.Sqrt(1 + Math.PI * scoreVariance / 8), MostFlattening), null);
        }

        // The sandwich estimate. It holds for Huber's loss too, and for rates in any unit or counts that vary too much.
        double size = Math.Max(fit.ResidualSize, Rounding * empty.ResidualSize);
        double dispersion = size * size / curvature / Math.Max(1 - (1 + freedom) / rows, LeastRemaining);
        return new Noise(rows, dispersion, family.IsQuadratic ? size * size : null);
    }
}
