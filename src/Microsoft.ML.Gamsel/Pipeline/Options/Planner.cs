using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Plans;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Pipeline.Options;

/// <summary>
/// Turns options into a plan. One that its method never heeds is refused. One that another option or the data leave without
/// effect gets a warning instead, since one failed trial can end a sweep.
/// </summary>
internal static class Planner
{
    /// <exception cref="ArgumentException">The options' method has no use for one that is set.</exception>
    public static void Refuse(AdditiveTrainerOptions options)
    {
        foreach ((MethodOptions use, string option, bool isSet) in options.OptionsOfSomeMethods())
        {
            if (isSet)
                options.Method.Require(use, option);
        }
    }

    /// <param name="options">Checked options.</param>
    /// <param name="hasValidation">Whether <c>Fit</c> was given validation data.</param>
    /// <param name="isExpanded">Whether a basis transformer expanded the features.</param>
    /// <param name="seed">The context's.</param>
    public static FitPlan Resolve(AdditiveTrainerOptions options, bool hasValidation, bool isExpanded, int seed)
    {
        bool mayHoldOut = options.Method.Has(MethodOptions.Folds) && options.Lambda is null;
        bool usesValidation = hasValidation && mayHoldOut;
        bool dealsFolds = mayHoldOut && !hasValidation && options.Criterion == SelectionCriterion.CrossValidation;
        int folds = dealsFolds ? options.NumberOfFolds : 0;
        SelectionCriterion? criterion = options switch
        {
            _ when !options.Method.Has(MethodOptions.Path) || options.Lambda is not null => null,
            _ when usesValidation || folds > 0 => SelectionCriterion.CrossValidation,
            { Criterion: SelectionCriterion.CrossValidation } => null,
            _ => options.Criterion,
        };

        // With nothing to choose a step, the last one of the paper's path is the model.
        Method method = options.Method == Method.Default && criterion is null ? Method.Gamsel : options.Method;
        return new FitPlan
        {
            Method = method,
            Basis = options.Settings with
            {
                IsExact = options.IsExact,
                IsOfPaper = !method.WeighsEvidence,
                HasLogLink = Family.Of(options.Family).Link == LinkFunction.Log,
            },
            Label = options.LabelColumnName,
            Selection = new SelectionSettings
            {
                PathLength = options.PathLength,
                MinimumLambdaRatio = options.MinimumLambdaRatio,
                Lambda = options.Lambda,
                Criterion = criterion,
                Rule = options.Rule,
                Metric = options.Metric,
                AdaptivePower = options.AdaptivePower,
                Seed = seed,
            },
            Folds = folds,
            IsOrdered = options.ConsecutiveFolds,
            UsesValidationData = usesValidation,
            Convergence = new Convergence(options.Tolerance, options.MaximumNumberOfIterations),
            MostPairs = options.MaximumNumberOfPairs,
            Pairs = [.. options.Pairs],
            Warnings = [.. UnusedChoices(options, hasValidation, criterion), .. UnusedBases(options, isExpanded)],
        };
    }

    private static IEnumerable<string> UnusedChoices(
        AdditiveTrainerOptions options, bool hasValidation, SelectionCriterion? criterion)
    {
        bool hasLambda = options.Lambda is not null;
        bool hasCriterion = options.Criterion != SelectionCriterion.CrossValidation;
        string chooser = hasLambda ? "Lambda is set" : "the validation data choose the model";
        if (hasCriterion && (hasLambda || hasValidation))
            yield return Unused(nameof(options.Criterion), chooser);
        if (options.SetsFolds && (hasLambda || hasValidation || hasCriterion))
            yield return Unused(nameof(options.NumberOfFolds), hasLambda || hasValidation ? chooser : "Criterion needs no folds");
        if (options.MinimumLambdaRatio is not null && options.Lambda > 0)
            yield return Unused(nameof(options.MinimumLambdaRatio), "the path ends at Lambda");

        bool asksForHeldOutRows = options is not { Rule: SelectionRule.LeastLoss, Metric: ValidationMetric.Deviance };
        if (asksForHeldOutRows && criterion != SelectionCriterion.CrossValidation)
        {
            yield return "Rule and Metric are not used, because no held-out rows choose the model. "
                + "To use them, leave Lambda and Criterion at their defaults, with 2 or more folds.";
        }

        if (hasValidation && (hasLambda || !options.Method.Has(MethodOptions.Folds)))
        {
            string cause = hasLambda ? chooser : "this method's penalties are estimated from the training data";
            yield return $"The validation data are not used, because {cause}.";
        }
    }

    private static IEnumerable<string> UnusedBases(BasisOptions options, bool isExpanded)
    {
        IList<FeatureOptions> own = options.Features;
        (string Option, bool IsSet)[] ofBases =
        [
            (nameof(options.Basis), options.Basis != default || own.Any(feature => feature.Basis is not null)),
            (nameof(options.BasisSize), options.BasisSize > 1 || own.Any(feature => feature.BasisSize > 1)),
            (nameof(options.KnotPlacement), options.KnotPlacement != default || own.Any(feature => feature.KnotPlacement is not null)),
            (nameof(FeatureOptions.Knots), own.Any(feature => feature.Knots is not null)),
            (nameof(options.CompressTails), !options.CompressTails),
            (nameof(options.Extrapolation), options.Extrapolation != Extrapolation.Automatic
                || own.Any(feature => feature.Extrapolation is not null)),
        ];
        return ofBases
            .Where(option => isExpanded && option.IsSet)
            .Select(option => $"{option.Option} is not used, because the bases come with the features. Set it on SplineBasis.");
    }

    private static string Unused(string option, string cause) => $"{option} is not used, because {cause}. Leave one of them out.";
}
