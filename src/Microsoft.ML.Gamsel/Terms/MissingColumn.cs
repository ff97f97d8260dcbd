using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Terms.Bases;

namespace Microsoft.ML.Gamsel.Terms;

/// <summary>The indicator that a numeric feature is NaN, scaled to variance 1.</summary>
internal sealed class MissingColumn(int column, FeatureBasis basis) : ColumnGroup
{
    public override int Size => 1;

    public override bool HasLine => true;

    /// <summary>Adds the centered effect of a coefficient on the indicator.</summary>
    public static void Describe(FeatureBasis basis, double coefficient, Shape shape)
    {
        double gap = coefficient * basis.MissingScale;
        shape.Missing += gap * (1 - basis.MissingShare);
        shape.Intercept -= gap * basis.MissingShare;
        shape.MeanSquare += coefficient * coefficient;
    }

    public override void AddProduct(
        RowBlock block, ReadOnlySpan<double> coefficients, ReadOnlySpan<double> scale, Span<double> target)
    {
        ReadOnlySpan<float> x = block.Values(column);
        ReadOnlySpan<ushort> rows = block.Rows(column);
        double gap = coefficients[0] * basis.MissingScale;
        for (int k = 0; k < x.Length; k++)
        {
            int i = rows.IsEmpty ? k : rows[k];
            target[i] += gap * scale[i] * (float.IsNaN(x[k]) ? 1 : 0);
        }
    }

    public override void Correlate(RowBlock block, ReadOnlySpan<double> r, Span<double> result)
    {
        ReadOnlySpan<float> x = block.Values(column);
        ReadOnlySpan<ushort> rows = block.Rows(column);
        double sum = 0;
        for (int k = 0; k < x.Length; k++)
            sum += r[rows.IsEmpty ? k : rows[k]] * (float.IsNaN(x[k]) ? 1 : 0);
        result[0] += sum * basis.MissingScale;
    }

    public override void Expand(Panel panel, int first, int count, Span<double> matrix)
    {
        ReadOnlySpan<float> x = panel.Block.Values(column);
        double scale = basis.MissingScale;
        foreach ((int entry, int start) in panel.Entries(column, stackalloc (int, int)[Panel.MostRows + 1]))
            matrix[start] = float.IsNaN(x[entry]) ? scale : 0;
    }

    public override void Describe(ReadOnlySpan<double> coefficients, Shape shape)
    {
        Describe(basis, coefficients[0], shape);
        shape.Removed += coefficients[0] * basis.MissingScale * basis.MissingShare;
    }
}
