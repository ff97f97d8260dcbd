namespace Microsoft.ML.Gamsel.Methods.Checks;

/// <summary>
/// Finds categorical features whose levels mostly have one row. Such a level can only memorize its row, and held-out rows
/// never object, since they have other levels.
/// </summary>
internal static class IdentifierCheck
{
    // Past this share, a new row more likely than not has a level that training never saw (Good and Turing's estimate).
    private const double MostSingleShare = 0.5;

    // Fewer are a small table of one row for each category.
    private const int FewestSingles = 20;

    public static bool IsIdentifier(CheckedFeature feature) =>
        IsIdentifier(feature.Profile.SingleLevels, feature.Profile.RowsWithLevel);

    public static bool IsIdentifier(long singles, long rows) => singles >= FewestSingles && singles > MostSingleShare * rows;

    public static string Warning(CheckedFeature feature) =>
        $"The categorical feature '{feature.Name}' was left out as an identifier: {feature.Profile.SingleLevels} of its "
        + $"{feature.Profile.RowsWithLevel} rows have a level that no other row has. "
        + "Remove it from the features, merge its rare levels into one, or give it a RandomIntercept.";
}
