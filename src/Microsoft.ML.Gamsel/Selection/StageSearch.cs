using System.Globalization;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Selection;

/// <summary>Fits the plain path and the adaptive ones, and chooses among them. Each fold takes its weights from its own first stage: shared weights would leak.</summary>
internal static class StageSearch
{
    /// <summary>Makes the solver of one fit of the problem, for the first stage if there is no pilot.</summary>
    public delegate IPathSolver SolverFactory(int fit, Pilot? pilot);

    /// <summary>Searches with the one solver, under these penalties.</summary>
    public static SearchedPath Run(FitProblem problem, SelectionSettings settings, GroupPenalty[] penalties, FitLog log) =>
        Run(problem, settings, (fit, pilot) => problem.CreateSolver(fit, AdaptiveWeights.Apply(penalties, pilot, problem)), log);

    public static SearchedPath Run(FitProblem problem, SelectionSettings settings, SolverFactory createSolver, FitLog log)
    {
        double[] powers = settings.AdaptivePower is double given ? (given > 0 ? [given] : []) : settings.Criterion is null ? [] : [1, 2];
        SelectionSettings firstSettings = powers.Length > 0 && settings.Criterion is null
            ? new SelectionSettings { PathLength = Math.Max(settings.PathLength, 50), Criterion = SelectionCriterion.Bic }
            : settings;
        SearchedPath first = PathSearch.Run(problem, firstSettings, fit => createSolver(fit, null), FirstDepth(problem, firstSettings), "first stage", log);
        if (powers.Length == 0 || (settings.Criterion is not null && first.Points[first.Best].Coefficients.Groups.Length == 0))
            return first;

        Coefficients[] pilots = first.ModelsAt(first.Best);
        SearchedPath[] adaptive = Array.ConvertAll(powers, power => PathSearch.Run(
            problem, settings, fit => createSolver(fit, new Pilot(pilots[fit], power)), Math.Pow(10, -2.5 - 2 * power),
            string.Create(CultureInfo.InvariantCulture, $"adaptive stage, power {power}"), log) with
        { AdaptivePower = power });
        return settings.AdaptivePower is not null ? adaptive[0] : Choose(problem, settings, [first, .. adaptive]);
    }

    // With more columns than rows and nothing to stop it, a deep path only interpolates.
    private static double FirstDepth(FitProblem problem, SelectionSettings settings) =>
        settings.Criterion is null && problem.Data.Design.Groups.Length > problem.Data.Profile.Labels.Rows ? 0.01
        : problem.Family.Link == LinkFunction.Logit ? 0.003 : 0.001;

    private static SearchedPath Choose(FitProblem problem, SelectionSettings settings, SearchedPath[] stages)
    {
        if (settings.Criterion != SelectionCriterion.CrossValidation)
            return stages.MinBy(stage => stage.Curve[stage.Best])!;

        int empty = stages.Length;
        var losses = new HeldOutLosses(problem, [.. stages.Select(stage => stage.ModelsAt(stage.Best)), stages[0].ModelsAt(0)], settings.Metric, paired: true);
        int best = Enumerable.Range(0, stages.Length).MinBy(losses.Mean);
        if (losses.Mean(empty) - losses.Mean(best) <= Tuning.Get("empty", 1.5) * losses.StandardError(empty, best))
            return stages[0] with { Selected = 0 };
        return stages[Enumerable.Range(0, stages.Length).Last(stage => losses.Mean(stage) - losses.Mean(best) <= Tuning.Get("within", 1) * losses.StandardError(stage, best))];
    }
}
