using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods.Stepwise;

/// <summary>
/// Picks each term's degrees of freedom by a criterion: minus twice the log-likelihood, plus a price for each of them. The
/// path lowers the price from where nothing pays, so that strong terms enter before their proxies can.
/// </summary>
internal sealed class StepwiseEstimator(StepwiseSearch search) : Estimator
{
    // That of AIC and Cp, and nearly that of GCV. No lower price predicts better.
    private const double AkaikePrice = 2;

    // A path to a price of 0 first falls by this ratio.
    private const double Depth = 1e-3;

    public override Estimate Fit(FitContext context)
    {
        FitProblem problem = context.Problem;
        GroupPenalty[] penalties = UnitPenalties(context);
        Ladder[] ladders = [.. penalties.Select((penalty, group) => Ladder.Of(context, group, penalty))];
        double ofCriterion = context.Settings.Criterion == SelectionCriterion.Bic
            ? Math.Log(problem.Data.Profile.Labels.Rows)
            : AkaikePrice;
        double lastPrice = context.Settings.Lambda ?? ofCriterion;

        // Poisson labels may be rates in any unit. Where folds choose the price, its range must not depend on that.
        bool isQuasi = problem.Family.Link == LinkFunction.Log && context.Settings.Criterion == SelectionCriterion.CrossValidation;
        SearchedPath path = PathSearch.Run(
            problem, context.Settings with { Lambda = lastPrice }, CreateSolver, Depth, "stepwise search", context.Log);
        return Estimate.Of(path with { EndsTooSoon = false });

        IPathSolver CreateSolver(int fit)
        {
            var model = new LadderFit(problem, fit, penalties, ladders, problem.Family.HasKnownDispersion && !isQuasi);
            return search == StepwiseSearch.Greedy ? new GreedySearch(model, lastPrice) : new BackfittingSearch(model);
        }
    }
}
