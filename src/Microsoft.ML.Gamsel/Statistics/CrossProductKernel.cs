using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Statistics;

/// <summary>
/// One thread's means of taking U'WU over some rows of a block and adding it to a running total, with a constant in slot
/// 0. Numeric columns are expanded a few rows at a time for the tiled kernel. Levels are added row by row, since each row
/// has one.
/// </summary>
internal sealed class CrossProductKernel(Design design, bool single, Action checkAlive)
{
    private readonly GramAccumulator _gram = GramAccumulator.Create(single);
    private readonly List<(ColumnRun Run, int At)> _numeric = [];
    private readonly List<(IIndicators Columns, int Slot, int At)> _levels = [];
    private readonly List<int> _slots = [];
    private readonly ushort[] _rows = new ushort[RowBlock.Capacity];
    private readonly int[] _starts = new int[RowBlock.Capacity];
    private double[] _staged = [];
    private double[] _byLevel = [];
    private double[] _row = [];
    private int _firstSlot;
    private int _firstNumeric;
    private int _levelCount;
    private int _rowCount;

    /// <summary>Each row's weight in the next <see cref="Compute"/>. Rows of weight 0 are skipped.</summary>
    public double[] Weights { get; } = new double[RowBlock.Capacity];

    /// <summary>Each row's value in the extra last column, if there is one.</summary>
    public double[] Extra { get; } = new double[RowBlock.Capacity];

    /// <param name="runs">The columns, in the order of their slots.</param>
    /// <param name="firstSlot">Entries between two earlier slots are not wanted.</param>
    /// <param name="hasExtra">Whether <see cref="Extra"/> follows the last run.</param>
    public void Arrange(IReadOnlyList<ColumnRun> runs, int firstSlot, bool hasExtra)
    {
        _numeric.Clear();
        _levels.Clear();
        _slots.Clear();
        _slots.Add(0);
        _firstSlot = firstSlot;
        _levelCount = 0;
        foreach (ColumnRun run in runs)
        {
            if (design.Groups[run.Group].Indicators is { } levels)
            {
                _levels.Add((levels, run.Slot, _levelCount));
                _levelCount += levels.Size;
                continue;
            }

            _numeric.Add((run, _slots.Count));
            for (int k = 0; k < run.Count; k++)
                _slots.Add(run.Slot + k);
        }

        if (hasExtra)
            _slots.Add(_slots.Count + _levelCount);
        int found = _slots.BinarySearch(firstSlot);
        _firstNumeric = found >= 0 ? found : ~found;
        Reserve(ref _staged, Panel.MostRows * (_slots.Count + Panel.Slack));
        Reserve(ref _byLevel, _levelCount * _slots.Count);
        Reserve(ref _row, _slots.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compute(RowBlock block)
    {
        int width = _slots.Count;
        int stride = width + Panel.Slack;
        _rowCount = 0;
        for (int i = 0; i < block.Count; i++)
        {
            // Without a branch: a skipped row starts at -1, and the next row takes its place in the list.
            int kept = Weights[i] > 0 ? 1 : 0;
            _rows[_rowCount] = (ushort)i;
            _starts[i] = (_rowCount % Panel.MostRows * stride) | (kept - 1);
            _rowCount += kept;
        }

        int extra = _numeric.Count == 0 ? 1 : _numeric[^1].At + _numeric[^1].Run.Count;
        bool isSparse = block.HasSparseColumns;
        _gram.Reset(width, _firstNumeric);
        _byLevel.AsSpan(0, _levelCount * width).Clear();
        for (int start = 0; start < _rowCount; start += Panel.MostRows)
        {
            checkAlive();
            ReadOnlySpan<ushort> rows = _rows.AsSpan(start, Math.Min(Panel.MostRows, _rowCount - start));
            var panel = new Panel(block, rows, _starts);
            if (isSparse)
                _staged.AsSpan(0, rows.Length * stride).Clear();
            foreach ((ColumnRun run, int at) in _numeric)
                design.Groups[run.Group].Expand(panel, run.First, run.Count, _staged.AsSpan(at));
            for (int i = 0; i < rows.Length; i++)
            {
                Span<double> row = _staged.AsSpan(i * stride, stride);
                row[0] = 1;
                row[extra] = Extra[rows[i]];
                _gram.Add(row, Math.Sqrt(Weights[rows[i]]));
                foreach ((IIndicators columns, _, int at) in _levels)
                {
                    int code = (int)columns.Codes(block)[rows[i]];
                    if (code < 0)
                        continue;
                    double weight = Weights[rows[i]] * columns.Scale;
                    VectorKernels.AddScaled(weight, row[..width], _byLevel.AsSpan((at + code) * width));
                }
            }
        }

        _gram.Flush();
    }

    /// <summary>Adds the last block's products to the upper triangle of a matrix by slots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(RowBlock block, Span<double> matrix, int stride)
    {
        int width = _slots.Count;
        for (int i = 0; i < width; i++)
        {
            if (_slots[^1] == width - 1)
            {
                _gram.AddRowTo(i, matrix[(i * stride)..]);
                continue;
            }

            _row.AsSpan(0, width).Clear();
            _gram.AddRowTo(i, _row);
            for (int j = Math.Max(i, _firstNumeric); j < width; j++)
                matrix[_slots[i] * stride + _slots[j]] += _row[j];
        }

        for (int a = 0; a < _levels.Count; a++)
        {
            (IIndicators columns, int slot, int at) = _levels[a];
            for (int level = 0; level < columns.Size; level++)
            {
                ReadOnlySpan<double> sums = _byLevel.AsSpan((at + level) * width, width);
                for (int j = 0; sums[0] != 0 && j < width; j++)
                {
                    if (Math.Max(slot, _slots[j]) < _firstSlot)
                        continue;
                    int row = Math.Min(slot + level, _slots[j]);
                    int column = Math.Max(slot + level, _slots[j]);
                    matrix[row * stride + column] += sums[j];
                }
            }

            for (int b = 0; b <= a && slot >= _firstSlot; b++)
                AddLevelPairs(block, _levels[b].Columns, columns, matrix[(_levels[b].Slot * stride + slot)..], stride);
        }
    }

    private static void Reserve(ref double[] array, int length)
    {
        if (array.Length < length)
            array = new double[length + length / 2];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLevelPairs(RowBlock block, IIndicators first, IIndicators second, Span<double> corner, int stride)
    {
        ReadOnlySpan<float> down = first.Codes(block);
        ReadOnlySpan<float> across = second.Codes(block);
        double scale = first.Scale * second.Scale;
        foreach (ushort i in _rows.AsSpan(0, _rowCount))
        {
            if (down[i] >= 0 && across[i] >= 0)
            {
                int row = float.ConvertToIntegerNative<int>(down[i]);
                int column = float.ConvertToIntegerNative<int>(across[i]);
                corner[row * stride + column] += scale * Weights[i];
            }
        }
    }
}
