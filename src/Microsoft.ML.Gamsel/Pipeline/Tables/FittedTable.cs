using Microsoft.ML.Gamsel.Plans;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>Adds to a newly fitted model what is known of the table that its features came from.</summary>
internal static class FittedTable
{
    /// <summary>The model with the table's plan, so that it can read raw rows by itself.</summary>
    /// <param name="fitted">As the trainer made it.</param>
    /// <param name="schema">The rows that the trainer saw.</param>
    /// <param name="features">Their feature column.</param>
    public static FittedPath WithPlan(FittedPath fitted, DataViewSchema schema, string features)
    {
        if (TableAnnotation.Find(schema, features)?.Plan is not { } plan)
            return fitted;
        if (plan.Makes(fitted.Features))
            return fitted with { Table = plan };

        // Features with the table's names but not its sources have been through a step that changed their values.
        HashSet<string> names =
            [.. plan.Features().Where(feature => feature.Source is not null).Select(feature => feature.Name)];
        bool areChanged = fitted.InputSize == plan.Size() && fitted.Features.Any(feature => names.Contains(feature.Input.Name));
        return areChanged ? fitted with { Table = new TablePlan([], plan.Targets) } : fitted;
    }

    /// <summary>
    /// A warning of levels that came to the trainer as numbers too long for a single; null if there are none.
    /// </summary>
    public static string? WarningOfLongLevels(FittedPath fitted)
    {
        FeatureInfo[] merged = Array.FindAll(
            fitted.Features,
            feature =>
                feature.Levels?.Values is [.., float most] values && Math.Max(most, -values[0]) > Cell.LargestExactSingle);
        return merged.Length == 0
            ? null
            : "These features have levels above 16,777,216, where single precision merges neighbours: " +
                $"{Names.List(merged.Select(own => own.Input.Name))}. " +
                "Load them as text, or Append the trainer directly to FeaturizeTable.";
    }
}
