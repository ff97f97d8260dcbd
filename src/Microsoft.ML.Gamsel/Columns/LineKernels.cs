using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Columns;

/// <summary>
/// Products with x - center over a column's stored values, dense or sparse. NaN stands for a fill value.
/// </summary>
internal static class LineKernels
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(RowBlock block, int column, double center, double fill, ReadOnlySpan<double> r) =>
        Dot(block.Values(column), block.Rows(column), center, fill, r);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(
        RowBlock block, int column, double center, double fill, double slope, ReadOnlySpan<double> scale, Span<double> y) =>
        Add(block.Values(column), block.Rows(column), center, fill, slope, scale, y);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(
        ReadOnlySpan<float> x, ReadOnlySpan<ushort> rows, double center, double fill, ReadOnlySpan<double> r)
    {
        if (rows.IsEmpty)
            return VectorKernels.DotLine(x, center, fill, r);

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
        ReadOnlySpan<float> x,
        ReadOnlySpan<ushort> rows,
        double center,
        double fill,
        double slope,
        ReadOnlySpan<double> scale,
        Span<double> target)
    {
        if (rows.IsEmpty)
        {
            VectorKernels.AddLine(x, center, fill, slope, scale, target);
            return;
        }

        for (int k = 0; k < x.Length; k++)
        {
            double value = float.IsNaN(x[k]) ? fill : VectorKernels.Widen(x[k]);
            target[rows[k]] += slope * scale[rows[k]] * (value - center);
        }
    }
}
