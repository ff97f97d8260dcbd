using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Methods.Checks;
using Microsoft.ML.Gamsel.Methods.Pairs;
using Microsoft.ML.Gamsel.Methods.SpikeSlab;
using Microsoft.ML.Gamsel.Plans;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Selection.Taylor;
using Microsoft.ML.Gamsel.Solver;
using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Methods;

/// <summary>Runs an estimator on encoded rows, for one loss at a time, and turns what it finds into a model.</summary>
internal sealed partial class ModelFitter(
    Estimator estimator, TrainingData data, SelectionSettings settings, FeaturePlan plan, BasisSet bases, FitLog log)
{
    // The log-odds of a class with no rows: never predicted, and still finite.
    private const double Impossible = -30;

    /// <summary>The label's name in messages.</summary>
    public required string LabelName { get; init; }

    public required Method Method { get; init; }

    public required FitChecks Checks { get; init; }

    public required PairPlan Pairs { get; init; }

    /// <summary>Whether a basis transformer expanded the features.</summary>
    public bool IsExpanded { get; init; }

    /// <summary>The route to take if the estimator needs none. Null chooses by the data's shape.</summary>
    public Route? Route { get; init; }

    private LabelProfile Labels => data.Profile.Labels;

    /// <summary>Fits one class against the rest.</summary>
    public FittedPath FitClass(int positiveClass)
    {
        if (Labels.ClassRows[positiveClass] > 0)
            return Fit(new Binomial(positiveClass));
        log.Warning($"This class of '{LabelName}' has no rows, and will never be predicted.");
        var never = new Solution(Coefficients.OfBias(Impossible), [], Loss: 0, Gap: 0, Converged: true);
        return PathBuilder.Build(new Estimate(never, NullLoss: 0), data.Design, bases, LinkFunction.Logit, IsExpanded);
    }

    /// <param name="family">The loss.</param>
    /// <param name="revise">Sees each fit on the final bases, and returns a better loss to fit again with, or null.</param>
    public FittedPath Fit(Family family, Func<TrainingData, Solution, Family?>? revise = null) =>
        new PairStage(Pairs, data, bases.Bases, log).Run(ownLog =>
        {
            TermsFit fit = FitTerms(family, revise, ownLog);
            family = fit.Family;
            return fit;
        });

    private TermsFit FitTerms(Family family, Func<TrainingData, Solution, Family?>? revise, FitLog log)
    {
        SelectionSettings own = settings;
        short[] folds = [.. data.Profile.Folds.Keys.Where(fold => fold != RowBlock.ValidationFold)];
        if (!folds.All(fold => family.CanHoldOut(Labels, data.Profile.Folds[fold])))
        {
            log.Warning(
                $"The label '{LabelName}' has too few rows, groups or cases of a class to hold any out, "
                + "so BIC chooses the model instead of cross-validation.");
            own = own with { Criterion = SelectionCriterion.Bic, AdaptivePower = own.AdaptivePower ?? 0 };
            folds = [];
        }

        bool mayExpand = Route is null && estimator is EvidenceEstimator evidence && evidence.Samples(own);
        Expansion? expansion = mayExpand ? Expansion.IfItPays(data, family, folds.Length + 1) : null;
        FitContext context = ContextOn(data, bases);
        if (SpecialValueSearch.Choose(context, ContextWith) is { Count: > 0 } special)
            context = ContextWith(BasisLearner.SetApart(data.Rows, bases.Bases, special, data.Workers));
        if (estimator.LargerSizes(context) is { Count: > 0 } sizes)
            context = ContextWith(BasisLearner.Refine(data.Rows, context.Bases.Bases, sizes, data.Workers));

        string rows = data.Rows.Cached is null ? "streamed" : "in memory";
        string route = context.Problem.Expansion is null ? context.Problem.Route.ToString() : "Taylor";
        log.Info($"Fitting {context.Design.ColumnCount} columns by the {route} route, with the rows {rows}.");
        Estimate estimate = estimator.Fit(context);
        while (revise?.Invoke(context.Problem.Data, estimate.Model) is { } revised)
        {
            family = revised;
            expansion = expansion?.For(context.Problem.Data, family);
            context = ContextOn(context.Problem.Data, context.Bases);
            estimate = estimator.Fit(context);
        }

        WarnOfSearch(estimate, log);
        foreach (string warning in Checks.Run(context, estimate))
            log.Warning(warning);

        // The next class starts from the bases that no label chose.
        BasisLearner.Reencode(data.Rows, context.Bases.Bases, bases.Bases);
        FittedPath fitted = PathBuilder.Build(estimate, context.Design, context.Bases, family.Link, IsExpanded);
        PathStep step = fitted.Steps[fitted.SelectedIndex];
        log.Info(
            Invariant($"Chose step {fitted.SelectedIndex} of {fitted.Steps.Length} (lambda {step.Lambda:G4}, ")
            + Invariant($"adaptive power {fitted.AdaptivePower}) ")
            + Invariant($"with {step.Terms.Length} of {fitted.Features.Length} features."));
        string? measure = step.ValidationLoss is null ? null : own.Measure;
        return new TermsFit(fitted with { ValidationMeasure = measure }, family, estimate.NullLoss);

        FitContext ContextWith(FeatureBasis[] rebuilt) =>
            ContextOn(data with { Design = Design.OfFeatures(rebuilt, data.Profile) }, bases with { Bases = rebuilt });

        FitContext ContextOn(TrainingData encoded, BasisSet set) =>
            new(Method, new FitProblem(encoded, family, folds, estimator.Route ?? Route, expansion), own, plan, set, log);
    }

    private static void WarnOfSearch(Estimate estimate, FitLog log)
    {
        int unfinished = estimate.Solutions.Count(solution => !solution.Converged);
        if (unfinished > 0)
        {
            string what = estimate.Path is null
                ? "The fit did not converge; its"
                : Invariant($"{unfinished} of {estimate.Solutions.Count} steps did not converge; the chosen step's");
            log.Warning(
                Invariant($"{what} optimality gap is {estimate.Model.Gap:G2}. Raise MaximumNumberOfIterations or Tolerance."));
        }

        if (estimate.Path is { EndsTooSoon: true })
        {
            log.Warning(
                "The best step is the last, and the validation curve was still falling. "
                + "Lower MinimumLambdaRatio, or leave it null.");
        }
    }
}
