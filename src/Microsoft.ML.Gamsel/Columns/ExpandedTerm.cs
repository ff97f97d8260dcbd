using Microsoft.ML.Gamsel.Bases;

namespace Microsoft.ML.Gamsel.Columns;

/// <summary>A feature that a basis transformer has written out. Its effect also has weights on those slots.</summary>
internal sealed class ExpandedTerm(int feature, FeatureBasis basis, ColumnGroup[] groups) : Term([feature], groups)
{
    /// <summary>How many columns of a block a feature takes. Levels come as one column of codes.</summary>
    public static int BlockColumns(FeatureBasis basis) => basis.LevelColumns > 0 ? 1 : basis.Size;

    /// <returns>Null if the feature has no columns.</returns>
    public static Term? Of(int feature, FeatureBasis basis, int firstColumn)
    {
        var groups = new List<ColumnGroup>(2);
        if (basis.Curve is not null)
            groups.Add(new ExpandedColumns(firstColumn, basis, basis.Curve));
        if (basis.HasMissingColumn)
            groups.Add(new ExpandedColumns(firstColumn + basis.Size - 1, basis, curve: null));
        if (basis.LevelColumns > 0)
            groups.Add(new LevelColumns(firstColumn, basis));
        return groups.Count > 0 ? new ExpandedTerm(feature, basis, [.. groups]) : null;
    }

    public override void Describe(ColumnGroup group, ReadOnlySpan<double> coefficients, Shape shape)
    {
        base.Describe(group, coefficients, shape);
        if (shape.Levels is not null)
        {
            shape.ExpandedWeights = [.. shape.Levels.Append(shape.Missing).Take(basis.Size)];
            return;
        }

        // The slot of "missing" follows those of the curve.
        shape.ExpandedWeights ??= new double[basis.Size];
        coefficients.CopyTo(shape.ExpandedWeights.AsSpan(group.Curve is null ? basis.Size - 1 : 0));
    }
}
