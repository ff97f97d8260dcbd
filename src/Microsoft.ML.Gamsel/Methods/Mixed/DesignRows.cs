using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Methods.Mixed;

/// <summary>A panel of the design's rows, written out after a 1 for the bias. An instance serves one thread.</summary>
internal sealed class DesignRows
{
    private readonly Design _design;
    private readonly int _stride;
    private readonly double[] _values;
    private readonly int[] _starts = new int[RowBlock.Capacity];

    // Indicators are added by their codes, and the columns between them in runs.
    private readonly List<(IIndicators Columns, int First)> _levels = [];
    private readonly List<(int First, int End)> _runs = [(0, 1)];

    public DesignRows(Design design)
    {
        _design = design;
        _stride = 1 + design.ColumnCount + Panel.Slack;
        _values = new double[Panel.MostRows * _stride + Panel.Slack];
        foreach ((int group, ColumnGroup columns) in design.Groups.Index())
        {
            int first = 1 + design.Offsets[group];
            if (columns.Indicators is { } indicators)
                _levels.Add((indicators, first));
            else if (_runs[^1].End == first)
                _runs[^1] = (_runs[^1].First, first + columns.Size);
            else
                _runs.Add((first, first + columns.Size));
        }
    }

    /// <param name="block">Encoded.</param>
    /// <param name="rows">Rising, and at most <see cref="Panel.MostRows"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(RowBlock block, ReadOnlySpan<ushort> rows)
    {
        _starts.AsSpan(rows[0]..(rows[^1] + 1)).Fill(-1);
        for (int i = 0; i < rows.Length; i++)
        {
            _starts[rows[i]] = i * _stride;
            foreach ((int first, int end) in _runs)
                _values.AsSpan(i * _stride + first, end - first).Clear();
            _values[i * _stride] = 1;
        }

        var panel = new Panel(block, rows, _starts);
        for (int group = 0; group < _design.Groups.Length; group++)
        {
            ColumnGroup columns = _design.Groups[group];
            if (columns.Indicators is null)
                columns.Expand(panel, 0, columns.Size, _values.AsSpan(1 + _design.Offsets[group]));
        }
    }

    /// <summary>Adds a multiple of one of the training rows that were last written.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRow(RowBlock block, int row, double multiplier, Span<double> target)
    {
        foreach ((int first, int end) in _runs)
            VectorKernels.AddScaled(multiplier, _values.AsSpan(_starts[row] + first, end - first), target[first..end]);
        foreach ((IIndicators columns, int first) in _levels)
            target[first + (int)columns.Codes(block)[row]] += multiplier * columns.Scale;
    }
}
