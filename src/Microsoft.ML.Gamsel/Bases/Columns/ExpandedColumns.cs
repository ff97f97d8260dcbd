using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Bases.Columns;

/// <summary>A numeric feature's curve columns, or its column for "missing", when the rows arrive already expanded.</summary>
internal sealed class ExpandedColumns(int term, FeatureBasis basis, int firstColumn, bool isMissingColumn) : ColumnGroup(term, basis)
{
    public bool IsMissingColumn => isMissingColumn;

    public override int Size => isMissingColumn ? 1 : Basis.Curve!.Size;

    public override void AddProduct(RowBlock block, ReadOnlySpan<double> coefficients, ReadOnlySpan<double> scale, Span<double> target)
    {
        for (int k = 0; k < coefficients.Length; k++)
        {
            if (coefficients[k] != 0)
                LineKernels.Add(block, firstColumn + k, 0, 0, coefficients[k], scale, target);
        }
    }

    public override void Correlate(RowBlock block, ReadOnlySpan<double> r, Span<double> result)
    {
        for (int k = 0; k < result.Length; k++)
            result[k] += LineKernels.Dot(block, firstColumn + k, 0, 0, r);
    }

    public override void Expand(RowBlock block, ReadOnlySpan<ushort> rows, int first, int count, Span<double> panel, int stride)
    {
        Span<int> entries = stackalloc int[rows.Length];
        for (int k = 0; k < count; k++)
        {
            FindEntries(block, firstColumn + first + k, rows, entries);
            ReadOnlySpan<float> values = block.Values(firstColumn + first + k);
            for (int i = 0; i < entries.Length; i++)
                panel[i * stride + k] = entries[i] < 0 ? 0 : values[entries[i]];
        }
    }

    public override void Describe(ReadOnlySpan<double> coefficients, Shape shape)
    {
        if (isMissingColumn)
            MissingColumn.Describe(Basis, coefficients[0], shape);
        else
            Basis.Curve!.Describe(coefficients, shape);
    }
}
