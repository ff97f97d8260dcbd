using System.Globalization;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Selection;

/// <summary>
/// Fits the plain path, then adaptive ones that each take their weights from the one before. Each fold has its own
/// weights: shared ones would leak.
/// </summary>
internal static class StageSearch
{
    // A part that the pilot leaves out can never come back, so the pilot is taken this many steps past its best.
    private const int PilotSteps = 4;

    // A stage that only gives weights is searched at least this finely.
    private const int PilotLength = 50;

    // Beyond this power the weights come from a stage of power 1, and the stages to choose from end at the second.
    private const double FirstPower = 1;
    private const double LastPower = 2;

    /// <summary>Makes the solver of one fit of the problem, for the first stage if there is no pilot.</summary>
    public delegate IPathSolver SolverFactory(int fit, Pilot? pilot);

    /// <summary>Searches with the path solver, under these penalties.</summary>
    public static SearchedPath Run(FitProblem problem, SelectionSettings settings, GroupPenalty[] penalties, FitLog log) =>
        Run(problem, settings, (fit, pilot) => problem.CreateSolver(fit, AdaptiveWeights.Apply(penalties, pilot, problem)), log);

    /// <summary>The stage of the settings' power or, if they have none, the one with the least validation loss.</summary>
    public static SearchedPath Run(FitProblem problem, SelectionSettings settings, SolverFactory createSolver, FitLog log)
    {
        double last = settings.AdaptivePower ?? (settings.Criterion is null ? 0 : LastPower);
        var stages = new List<SearchedPath>();
        foreach (double power in new[] { 0, Math.Min(last, FirstPower), last }.Distinct())
        {
            SelectionSettings own = settings;
            if (power < last && settings.Criterion is null)
                own = new() { PathLength = Math.Max(settings.PathLength, PilotLength), Criterion = SelectionCriterion.Bic };
            Pilot[]? pilots = stages.Count == 0 ? null : Pilots(stages[^1], power);
            string name = power == 0
                ? "first stage"
                : string.Create(CultureInfo.InvariantCulture, $"adaptive stage, power {power}");
            SearchedPath path = PathSearch.Run(
                problem, own, fit => createSolver(fit, pilots?[fit]), Depth(problem, own, power), name, log);
            stages.Add(path with { AdaptivePower = power });
            if (settings.Criterion is not null && IsEmptyAtBest(stages[0]))
                return stages[0];
        }

        return settings.AdaptivePower is null && stages.Count > 1 ? stages.MinBy(stage => stage.Curve[stage.Best])! : stages[^1];
    }

    private static bool IsEmptyAtBest(SearchedPath stage) => stage.Points[stage.Best].Coefficients.Groups.Length == 0;

    private static Pilot[] Pilots(SearchedPath stage, double power)
    {
        int step = IsEmptyAtBest(stage) ? stage.Best : Math.Min(stage.Best + PilotSteps, stage.Points.Count - 1);
        return Array.ConvertAll(stage.ModelsAt(step), model => new Pilot(model, power));
    }

    // The planned ratio of the last lambda to the first.
    private static double Depth(FitProblem problem, SelectionSettings settings, double power)
    {
        // Adaptive weights spread the terms' entries over about two more decades for each power.
        if (power > 0)
            return Math.Pow(10, -2.5 - 2 * power);

        // With more columns than rows and nothing to stop it, a deep path only interpolates. Classes separate early too.
        if (settings.Criterion is null && problem.Data.Design.Groups.Length > problem.Data.Profile.Labels.Rows)
            return 0.01;
        return problem.Family.Link == LinkFunction.Logit ? 0.003 : 0.001;
    }
}
