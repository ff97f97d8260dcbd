using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Terms;

/// <summary>
/// Products with x - center over a column's stored values, dense or sparse. NaN stands for a fill value.
/// </summary>
internal static class LineKernels
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(RowBlock block, int column, double center, double fill, ReadOnlySpan<double> r)
    {
        ReadOnlySpan<float> x = block.Values(column);
        if (x.Length == block.Count)
            return VectorKernels.DotLine(x, center, fill, r);

        ReadOnlySpan<ushort> rows = block.Rows(column);
        double sum = 0;
        for (int k = 0; k < x.Length; k++)
        {
            double value = float.IsNaN(x[k]) ? fill : VectorKernels.Widen(x[k]);
            sum += r[rows[k]] * (value - center);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(
        RowBlock block,
        int column,
        double center,
        double fill,
        double slope,
        ReadOnlySpan<double> scale,
        Span<double> target)
    {
        ReadOnlySpan<float> x = block.Values(column);
        if (x.Length == block.Count)
        {
            VectorKernels.AddLine(x, center, fill, slope, scale, target);
            return;
        }

        ReadOnlySpan<ushort> rows = block.Rows(column);
        for (int k = 0; k < x.Length; k++)
        {
            double value = float.IsNaN(x[k]) ? fill : VectorKernels.Widen(x[k]);
            target[rows[k]] += slope * scale[rows[k]] * (value - center);
        }
    }
}
