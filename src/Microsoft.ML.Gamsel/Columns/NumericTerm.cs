using Microsoft.ML.Gamsel.Bases;

namespace Microsoft.ML.Gamsel.Columns;

/// <summary>A function of one number, with effects of their own for a missing value and for special ones.</summary>
internal sealed class NumericTerm(int feature, ColumnGroup[] groups, RepeatedValues? repeated = null) : Term([feature], groups)
{
    /// <returns>Null if the feature is not numeric, or does not vary.</returns>
    public static Term? Of(EncodedFeature feature)
    {
        FeatureBasis basis = feature.Basis;
        var groups = new List<ColumnGroup>(2);
        bool zeroAtZero = feature.IsSparse && !basis.HasSpecialZero;
        if (basis.Curve is not null)
            groups.Add(new CurveColumns(feature.Column, basis.Curve, zeroAtZero) { Density = feature.Density });
        if (basis.Grid is not null)
            groups.Add(new GridColumns(feature.Column, basis.Grid, basis.MissingShare));
        if (basis.HasMissingColumn)
            groups.Add(new OwnEffectColumn(feature.Column, basis) { Density = feature.Density });
        foreach (int place in basis.Repeated?.Indicated ?? [])
            groups.Add(new OwnEffectColumn(feature.Column, basis, place) { Density = feature.Density });
        return groups.Count > 0 ? new NumericTerm(feature.Index, [.. groups], basis.Repeated) : null;
    }

    // A special value is off the curve even if its own coefficient is zero.
    public override TermEffect ToEffect(Shape shape, double degreesOfFreedom)
    {
        double[] special = [.. (repeated?.Special ?? []).Select(place => (shape.Steps?[place] ?? 0) - shape.IndicatorMean)];
        return base.ToEffect(shape, degreesOfFreedom) with { Special = special.Length > 0 ? special : null };
    }
}
