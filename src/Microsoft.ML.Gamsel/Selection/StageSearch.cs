using System.Globalization;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Selection;

/// <summary>
/// Fits the plain path, then adaptive ones that each take their weights from the one before, and chooses among them. Each fold
/// has its own weights: shared ones would leak.
/// </summary>
internal static class StageSearch
{
    private const int PilotSteps = 4;

    // The best of many steps beats the empty model by luck alone. A gain is put down to luck if it is within this many standard
    // errors and is worth no more than this many rows' loss; the second keeps a real gain that a few large labels make noisy.
    private const double LuckyErrors = 1.4, LuckyRows = 20;

    /// <summary>Makes the solver of one fit of the problem, for the first stage if there is no pilot.</summary>
    public delegate IPathSolver SolverFactory(int fit, Pilot? pilot);

    /// <summary>Searches with the path solver, under these penalties.</summary>
    public static SearchedPath Run(FitProblem problem, SelectionSettings settings, GroupPenalty[] penalties, FitLog log) =>
        Run(problem, settings, (fit, pilot) => problem.CreateSolver(fit, AdaptiveWeights.Apply(penalties, pilot, problem)), log);

    public static SearchedPath Run(FitProblem problem, SelectionSettings settings, SolverFactory createSolver, FitLog log)
    {
        double last = settings.AdaptivePower ?? (settings.Criterion is null ? 0 : 2);
        double[] powers = last == 0 ? [0] : last <= 1 ? [0, last] : [0, 1, last];
        var stages = new List<SearchedPath>();
        foreach (double power in powers)
        {
            SelectionSettings own = power < last && settings.Criterion is null
                ? new SelectionSettings { PathLength = Math.Max(settings.PathLength, 50), Criterion = SelectionCriterion.Bic }
                : settings;
            Pilot[]? pilots = stages.Count == 0 ? null : Pilots(stages[^1], power);
            SearchedPath path = PathSearch.Run(
                problem, own, fit => createSolver(fit, pilots?[fit]), power == 0 ? FirstDepth(problem, own) : Math.Pow(10, -2.5 - 2 * power),
                power == 0 ? "first stage" : string.Create(CultureInfo.InvariantCulture, $"adaptive stage, power {power}"), log);
            stages.Add(path with { AdaptivePower = power });
            if (settings.Criterion is not null && stages[0].Points[stages[0].Best].Coefficients.Groups.Length == 0)
                return stages[0];
        }

        return settings.AdaptivePower is null && stages.Count > 1 ? Choose(problem, settings, stages) : stages[^1];
    }

    // A part that the pilot leaves out can never come back, so the pilot is taken a little past its best step.
    private static Pilot[] Pilots(SearchedPath stage, double power)
    {
        int step = stage.Points[stage.Best].Coefficients.Groups.Length == 0 ? stage.Best : Math.Min(stage.Best + PilotSteps, stage.Points.Count - 1);
        return Array.ConvertAll(stage.ModelsAt(step), model => new Pilot(model, power));
    }

    // With more columns than rows and nothing to stop it, a deep path only interpolates.
    private static double FirstDepth(FitProblem problem, SelectionSettings settings) =>
        settings.Criterion is null && problem.Data.Design.Groups.Length > problem.Data.Profile.Labels.Rows ? 0.01
        : problem.Family.CanSeparate ? 0.003 : 0.001;

    private static SearchedPath Choose(FitProblem problem, SelectionSettings settings, List<SearchedPath> stages)
    {
        if (settings.Criterion != SelectionCriterion.CrossValidation)
            return stages.MinBy(stage => stage.Curve[stage.Best])!;

        int empty = stages.Count;
        var losses = new HeldOutLosses(problem, [.. stages.Select(stage => stage.ModelsAt(stage.Best)), stages[0].ModelsAt(0)], settings.Metric, paired: true);
        int best = Enumerable.Range(0, stages.Count).MinBy(losses.Mean);
        if (IsWithin(empty, best, LuckyErrors) && (losses.Mean(empty) - losses.Mean(best)) * problem.Data.Profile.Labels.Rows <= LuckyRows * losses.Mean(empty))
            return stages[0] with { Selected = 0 };

        // The sparsest stage that is not clearly worse than the best, and is as good as the first. Effects that are barely shrunk overfit
        // under a logit or log link, so there a stage must beat the first.
        double againstFirst = problem.Family.EffectsCanDiverge ? -0.25 : 0.25;
        return stages[Enumerable.Range(0, stages.Count).Last(stage => IsWithin(stage, best, 2) && IsWithin(stage, 0, againstFirst))];

        bool IsWithin(int stage, int other, double errors) => losses.Mean(stage) - losses.Mean(other) <= errors * losses.StandardError(stage, other);
    }
}
