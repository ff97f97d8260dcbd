namespace Microsoft.ML.Gamsel.Columns;

/// <summary>An effect for each level of one feature. A missing value is one more level.</summary>
internal sealed class CategoricalTerm(int feature, LevelColumns levels) : Term([feature], [levels])
{
    /// <returns>Null if the feature has no levels to tell apart.</returns>
    public static Term? Of(EncodedFeature feature) => feature.Basis.LevelColumns > 0
        ? new CategoricalTerm(feature.Index, new LevelColumns(feature.Column, feature.Basis))
        : null;
}
