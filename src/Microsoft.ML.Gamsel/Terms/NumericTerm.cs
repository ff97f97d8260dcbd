using Microsoft.ML.Gamsel.Terms.Bases;

namespace Microsoft.ML.Gamsel.Terms;

/// <summary>A function of one number, with an effect of its own for a missing value.</summary>
internal sealed class NumericTerm(int feature, ColumnGroup[] groups) : Term([feature], groups)
{
    /// <returns>Null if the feature is not numeric, or does not vary.</returns>
    public static Term? Of(EncodedFeature feature)
    {
        FeatureBasis basis = feature.Basis;
        var groups = new List<ColumnGroup>(2);
        if (basis.Curve is not null)
            groups.Add(new CurveColumns(feature.Column, basis.Curve, feature.IsSparse) { Density = feature.Density });
        if (basis.Grid is not null)
            groups.Add(new GridColumns(feature.Column, basis.Grid, basis.MissingShare));
        if (basis.HasMissingColumn)
            groups.Add(new MissingColumn(feature.Column, basis) { Density = feature.Density });
        return groups.Count > 0 ? new NumericTerm(feature.Index, [.. groups]) : null;
    }
}
