using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Selection;

/// <summary>AIC, BIC, GCV and Cp per row, with n the number of rows whatever their weights.</summary>
internal static class InformationCriteria
{
    // As a model nears one parameter per row its loss goes to 0, and all the criteria with it.
    private const double MostParametersPerRow = 0.6;

    // Gives a perfect fit a finite logarithm.
    private const double LeastDeviance = 1e-300;

    /// <summary>The bias and the terms' effective degrees of freedom.</summary>
    public static double DegreesOfFreedom(Solution point) => 1 + point.DegreesOfFreedom.Sum();

    /// <summary>Whether the model is small enough for the criteria to hold.</summary>
    public static bool Applies(PathPoint point, FitProblem problem) =>
        DegreesOfFreedom(point) <= MostParametersPerRow * problem.Data.Profile.Labels.Rows;

    public static double[] Curve(
        SelectionCriterion criterion, IReadOnlyList<PathPoint> points, FitProblem problem, double? dispersionPerDeviance = null)
    {
        double n = problem.Data.Profile.Labels.Rows;
        double variance = 1;
        bool known = problem.Family.HasKnownDispersion;
        double price = known && criterion != SelectionCriterion.Gcv
            ? 1
            : dispersionPerDeviance ?? problem.Family.DispersionPerDeviance;
        if (criterion == SelectionCriterion.Cp && !known && points.MinBy(Gcv) is { } pilot)
            variance = 2 * pilot.Loss / Remaining(pilot);
        return [.. points.Select(point => criterion switch
        {
            SelectionCriterion.Aic => Misfit(point) + 2 * Size(point),
            SelectionCriterion.Bic => Misfit(point) + Math.Log(n) * Size(point),
            SelectionCriterion.Cp => 2 * point.Loss + 2 * variance * Size(point),
            _ => Gcv(point),
        })];

        double Size(PathPoint point) => price * DegreesOfFreedom(point) / n;
        double Misfit(PathPoint point) => known ? 2 * point.Loss : Math.Log(Math.Max(2 * point.Loss, LeastDeviance));
        double Remaining(PathPoint point) => Math.Max(1 - Size(point), 1 / n);
        double Gcv(PathPoint point) => 2 * point.Loss / (Remaining(point) * Remaining(point));
    }
}
