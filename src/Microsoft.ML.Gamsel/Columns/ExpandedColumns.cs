using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Columns;

/// <summary>
/// A numeric feature's curve columns, or its column for "missing", when the rows arrive already expanded.
/// </summary>
/// <param name="firstColumn">Where they start in a block.</param>
/// <param name="basis">The feature's basis.</param>
/// <param name="curve">Its curve, or null for the column of "missing".</param>
internal sealed class ExpandedColumns(int firstColumn, FeatureBasis basis, CurveBasis? curve) : ColumnGroup
{
    public override bool HasLine => curve?.HasLine ?? true;

    public override CurveBasis? Curve => curve;

    public override int Size => curve?.Size ?? 1;

    public override void AddProduct(
        RowBlock block, ReadOnlySpan<double> coefficients, ReadOnlySpan<double> scale, Span<double> target)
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Expand(Panel panel, int first, int count, Span<double> matrix)
    {
        Span<(int, int)> buffer = stackalloc (int, int)[Panel.MostRows + 1];
        for (int k = 0; k < count; k++)
        {
            ReadOnlySpan<float> values = panel.Block.Values(firstColumn + first + k);
            foreach ((int entry, int start) in panel.Entries(firstColumn + first + k, buffer))
                matrix[start + k] = VectorKernels.Widen(values[entry]);
        }
    }

    public override void Describe(ReadOnlySpan<double> coefficients, Shape shape)
    {
        if (curve is null)
            OwnEffectColumn.DescribeMissing(basis, coefficients[0], shape);
        else
            curve.Describe(coefficients, shape);
    }
}
