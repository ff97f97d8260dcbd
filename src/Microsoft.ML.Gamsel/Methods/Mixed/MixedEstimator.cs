using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Plans;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;
using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Methods.Mixed;

/// <summary>Gives random intercepts and slopes to any method that can work from cross products.</summary>
internal sealed class MixedEstimator(Estimator method) : Estimator
{
    // In place of a validation set.
    private const int UsualFolds = 5;

    /// <summary>The method itself, unless a feature is random.</summary>
    public static Estimator Around(Estimator method, IList<FeatureOptions> features)
    {
        if (!features.Any(own => own.IsRandom))
            return method;
        Check.That(
            method.Route != Selection.Route.Residual,
            RandomGroup.Option,
            "is set, but a smoother cannot be fitted beside random effects",
            "Set every Smoother to Series, or use another trainer.");
        return new MixedEstimator(method);
    }

    // The group gets no columns. A feature with slopes keeps all of its values on its line.
    public override BasisRequest[] Requests(FeaturePlan plan, DataProfile profile) =>
        [.. method.Requests(plan, profile).Select((request, j) => j switch
        {
            _ when plan.IsRandomGroup(j) => request with { Size = 0 },
            _ when plan.Random!.Slopes.Contains(j) => request with { Adapts = false, CutsEmptyTails = false, Period = null },
            _ => request,
        })];

    public override Dictionary<int, int> LargerSizes(FitContext context) => method.LargerSizes(context);

    public override Estimate Fit(FitContext context)
    {
        FitProblem problem = context.Problem;
        var rows = new GroupedRows(context, context.Plan.Random!);
        var empty = new FitProblem(problem.Data, problem.Family, [], Selection.Route.Residual);

        // A constant label has no variance to divide.
        if (empty.NullModelOf(0).Scale is 0 or double.MaxValue)
            return method.Fit(context);

        string group = context.Bases.Inputs[rows.Feature].Name;
        SelectionSettings settings = context.Settings with { Metric = ValidationMetric.Deviance };
        int folds = problem.FitCount > 1 ? problem.FitCount - 1 : UsualFolds;
        bool holdsOut = settings.Criterion == SelectionCriterion.CrossValidation;
        var search = new MixedSearch(context, rows, empty);
        List<string> warnings = [];
        (Estimate estimate, Solution model) = search.Run(FitTerms, holdsOut ? folds : 0);
        foreach (string warning in warnings.Concat(Warnings(context, rows, search, group)))
            context.Log.Warning(warning);
        context.Log.Info(Describe(search, rows, context.Bases));
        return WithModel(estimate, model, empty.NullModelOf(0).Loss);

        // Only what the last round warns of is still true.
        Estimate FitTerms(FitProblem marginal)
        {
            warnings.Clear();
            FitLog log = context.Log with { Warning = Hold };
            return method.Fit(context with { Problem = marginal, Settings = settings, Log = log });
        }

        void Hold(string warning)
        {
            lock (warnings)
                warnings.Add(warning);
        }
    }

    // The groups' effects belong to the chosen step, so a path keeps no other.
    private static Estimate WithModel(Estimate estimate, Solution model, double nullLoss)
    {
        if (estimate.Path is not { } path)
            return estimate with { Model = model, NullLoss = nullLoss };
        SearchedPath chosen = path with
        {
            Fits = [[(PathPoint)model]],
            NullLoss = nullLoss,
            Curve = [.. path.Curve.Skip(path.Selected).Take(1)],
            StandardErrors = [.. path.StandardErrors.Skip(path.Selected).Take(1)],
            Best = 0,
            Selected = 0,
        };
        return Estimate.Of(chosen) with { Posterior = estimate.Posterior };
    }

    private static IEnumerable<string> Warnings(FitContext context, GroupedRows rows, MixedSearch search, string group)
    {
        bool hasValidation = context.Problem.HeldOutFold(0) == RowBlock.ValidationFold;
        if (hasValidation || context.Settings.Metric != ValidationMetric.Deviance)
        {
            yield return $"With random effects, the deviance of held-out groups of '{group}' chooses the model, "
                + "so validation data and Metric are not used.";
        }

        if (rows.AreLinkedByRowGroups())
        {
            yield return $"The groups of '{group}' are taken as independent, although RowGroupColumnName or ConsecutiveFolds "
                + "joins rows of different ones. Make the larger groups the random feature if they matter more.";
        }

        if (search.Variances.IsUnbounded(context.Problem.Family))
        {
            yield return $"The variance between the groups of '{group}' has no finite estimate, since a group nearly decides "
                + "its label. Train on one row for each group instead.";
        }
        else if (!search.HasSettled)
        {
            yield return $"The variance between the groups of '{group}' did not settle, and is only rough. "
                + "Use fewer RandomSlopes, or fewer features that are constant within groups.";
        }
    }

    private static string Describe(MixedSearch search, GroupedRows rows, BasisSet bases)
    {
        Matrix<double> covariance = search.Variances.Covariance;
        IEnumerable<string> slopes = rows.Lines.Select((line, k) =>
            Invariant($" The slopes of '{bases.Inputs[line.Feature].Name}' have a correlation of ")
            + Invariant($"{Correlation(k + 1):F3} with the intercepts."));
        return Invariant($"The random effects of {rows.Levels} groups took {search.Rounds} rounds. ")
            + Invariant($"The dispersion within groups is {search.Variances.Dispersion:G5}.")
            + string.Concat(slopes);

        double Correlation(int k) => covariance[0, k] / Math.Sqrt(covariance[0, 0] * covariance[k, k]);
    }
}
