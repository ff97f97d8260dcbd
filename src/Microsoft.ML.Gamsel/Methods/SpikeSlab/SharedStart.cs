using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods.SpikeSlab;

/// <summary>
/// Where the chains of all fits start on a tall table. It has seen the held-out rows, but a chain forgets its start, and a
/// fold's quadratic model depends on where it is taken only in the second order.
/// </summary>
/// <param name="Model">The posterior mean of a short chain on all rows, or the rough fit if that will do.</param>
/// <param name="DesignEffects">Measured there.</param>
internal sealed record SharedStart(Solution Model, double[] DesignEffects)
{
    // A posterior mean mostly changes the rough fit's loss by less than this share, so one renewal of the model is usual.
    private const double Near = 0.03;
    private const int MostRenewals = 3;

    /// <summary>Finds it, and leaves the problem's expansion there, with the folds.</summary>
    /// <returns>Null if each fit needs its own.</returns>
    public static SharedStart? Find(FitContext context, GroupPenalty[] penalties, Solution rough, int seed)
    {
        FitProblem problem = context.Problem;
        if (problem.Expansion is null && !(problem.Data.IsTall && problem.Route == Route.Gram))
            return null;

        // The rough fit took rows as independent, and may have fitted the very effects of the row groups.
        var start = new SharedStart(rough, Measure(Coefficients.OfBias(problem.NullModelOf(0).Bias)));
        if (problem.Family.IsQuadratic && !problem.Data.Profile.HasGroups && Screening.TakesAll(context.Design))
            return start;

        for (int renewal = 1; ; renewal++)
        {
            FitContext local = context with { Problem = problem.Approximation };
            Solution mean = new EvidenceSearch(local, 0, penalties, start.Model, ~seed, start.DesignEffects).FindMean();
            bool isLast = renewal == MostRenewals || problem.Expansion?.IsNear(mean, Near) != false;
            if (problem.Expansion?.MoveTo(problem, mean, isFinal: isLast) == false)
            {
                problem.Expansion.Abandon();
                return null;
            }

            start = new SharedStart(mean, Measure(mean.Coefficients));
            if (isLast)
                return start;
        }

        double[] Measure(Coefficients model) => SpikeSlab.DesignEffects.Measure(
            problem, 0, model, [.. Enumerable.Range(0, penalties.Length).Where(group => !penalties[group].IsExcluded)]);
    }
}
