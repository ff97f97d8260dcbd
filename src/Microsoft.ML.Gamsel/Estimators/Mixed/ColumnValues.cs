using System.Buffers;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Terms;

namespace Microsoft.ML.Gamsel.Estimators.Mixed;

/// <summary>A group's columns on one block, written out.</summary>
internal readonly struct ColumnValues : IDisposable
{
    // Columns a power of two apart would evict each other from the cache.
    private const int Stride = RowBlock.Capacity + 8;

    private static readonly double[] Ones = [.. Enumerable.Repeat(1.0, RowBlock.Capacity)];

    private readonly double[] _values;

    public ColumnValues(ColumnGroup columns, RowBlock block)
    {
        _values = ArrayPool<double>.Shared.Rent(columns.Size * Stride);
        Span<double> unit = stackalloc double[columns.Size];
        for (int k = 0; k < columns.Size; k++)
        {
            Span<double> column = _values.AsSpan(k * Stride, block.Count);
            column.Clear();
            unit[k] = 1;
            columns.AddProduct(block, unit, Ones, column);
            unit[k] = 0;
        }
    }

    /// <summary>Adds a multiple of one row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddRow(int row, double multiplier, Span<double> target)
    {
        for (int k = 0; k < target.Length; k++)
            target[k] += multiplier * _values[k * Stride + row];
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(_values);
}
