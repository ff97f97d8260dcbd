using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Methods.Checks;

/// <summary>The checks that need a fitted model.</summary>
/// <param name="Features">Those that are not excluded.</param>
/// <param name="LabelName">The label's name in messages.</param>
/// <param name="WildLabels">Found before the fit, if the loss is one that they can upset.</param>
internal sealed record FitChecks(CheckedFeature[] Features, string LabelName, WildLabelCheck? WildLabels)
{
    // Labels are singles, so a fit that leaves less of the deviance has only rounding for residuals.
    private const double Exact = 1e-10;

    public IEnumerable<string> Run(FitContext context, Estimate estimate)
    {
        double unexplained = estimate.Model.Loss / estimate.NullLoss;
        if (WildLabels?.Warning(LabelName, estimate, context.Problem) is { } wild)
            yield return wild;

        // Dependent rows mislead only a choice that the data make, and row groups say that the user knows of them.
        DataProfile profile = context.Problem.Data.Profile;
        SelectionCriterion? criterion = context.Settings.Criterion;
        if (profile.HasGroups || (estimate.Path is not null && criterion is null) || !(unexplained > Exact))
            yield break;

        bool heedsGroups = criterion == SelectionCriterion.CrossValidation || estimate.Posterior is not null;
        string advice = heedsGroups ? "" : " Then let cross-validation choose the model, as criteria and REML count every row.";
        var residuals = new Residuals(context, estimate, Features);
        (CheckedFeature Feature, float[] Values)? subjects = SubjectCheck.Find(residuals);
        if (subjects is not null)
            yield return SubjectCheck.Warning(subjects.Value.Feature) + advice;
        if (DriftCheck.Run(residuals, subjects?.Values, profile.Labels.ClassRows.Length, unexplained) is { } drift)
            yield return drift + advice;
    }
}
