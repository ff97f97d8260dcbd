using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Statistics;
using Microsoft.ML.Gamsel.Terms;

namespace Microsoft.ML.Gamsel.Estimators.Mixed;

/// <summary>
/// Takes out of the design's cross products what the groups' own effects can explain: for each group S' (R + H)^-1 S, with
/// S the weighted sums of its covariates times the columns. With L the Cholesky factor of that inverse, the rows of L' S
/// are summed directly, for as many groups at a time as stay within a bound on memory.
/// </summary>
internal sealed class GroupSums
{
    private const long MostBytes = 256L << 20;

    // REML's correction matters only where groups are few, so it is taken from about this many at most.
    private const int SampledGroups = 1000;

    private readonly TrainingData _data;
    private readonly GroupPosteriors _posteriors;
    private readonly GroupedRows _rows;
    private readonly int _width;

    // A row of sums has the bias and then the design's columns.
    private readonly int _size;
    private readonly int _groupsAtOnce;
    private readonly double[] _sums;
    private readonly double[] _factors;
    private readonly List<Matrix<double>> _sampled = [];

    public GroupSums(TrainingData data, GroupPosteriors posteriors)
    {
        _data = data;
        _posteriors = posteriors;
        _rows = posteriors.Rows;
        _width = _rows.Width;
        _size = 1 + data.Design.ColumnCount;
        _groupsAtOnce = (int)Math.Clamp(MostBytes / ((long)sizeof(double) * _width * _size), 1, _rows.Groups);
        _sums = new double[_groupsAtOnce * _width * _size + GramAccumulator.RowSlack];
        _factors = new double[_groupsAtOnce * _width * _width];
    }

    /// <summary>For an even sample of the groups, (R + H)^-1 S: how far their means fall as each coefficient rises.</summary>
    public IReadOnlyList<Matrix<double>> Sensitivities => _sampled;

    /// <summary>Subtracts each group's part from the cross products of its fold, at the posteriors as they now are.</summary>
    public void TakeOut(CrossProducts[] byFold, short[] foldOfGroup)
    {
        _sampled.Clear();
        for (int first = 0; first < _rows.Groups; first += _groupsAtOnce)
        {
            int count = Math.Min(_groupsAtOnce, _rows.Groups - first);
            Factor(first, count);
            Array.Clear(_sums);
            Sum(first, count);
            Sample(first, count);
            _data.Workers.For(byFold.Length, fold => Subtract(byFold[fold], foldOfGroup.AsSpan(first, count), fold));
        }

        foreach (CrossProducts products in byFold)
            products.Mirror();
    }

    private Span<double> FactorOf(int group) => _factors.AsSpan(group * _width * _width, _width * _width);

    private void Factor(int first, int count)
    {
        var unused = new double[_width];
        for (int group = 0; group < count; group++)
        {
            _posteriors.Inverse(first + group).CopyTo(FactorOf(group));
            Cholesky.TrySolve(FactorOf(group), unused);
        }
    }

    // Threads have different columns, so each sum is taken in the order of the rows.
    private void Sum(int first, int count)
    {
        Design design = _data.Design;
        var multipliers = new double[RowBlock.Capacity * _width];
        var starts = new int[RowBlock.Capacity];
        foreach (RowBlock block in _rows.Blocks)
        {
            if (!Prepare(block, first, count, multipliers, starts))
                continue;
            _data.Workers.For(design.Groups.Length, g =>
                Add(block, design.Groups[g], 1 + design.Offsets[g], multipliers, starts));
        }
    }

    // Writes each row's weight times L' z, and where its group's sums start or else -1, and adds the bias's column.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Prepare(RowBlock block, int first, int count, double[] multipliers, int[] starts)
    {
        ReadOnlySpan<int> groups = _rows.GroupsOf(block);
        ReadOnlySpan<int> places = _rows.PlacesOf(block);
        bool hasAny = false;
        for (int i = 0; i < groups.Length; i++)
        {
            int group = groups[i] - first;
            starts[i] = (uint)group < (uint)count ? group * _width * _size : -1;
            if (starts[i] < 0)
                continue;
            hasAny = true;
            ReadOnlySpan<double> factor = FactorOf(group);
            double weight = _rows.Weights[places[i]] * _posteriors.Curvatures[places[i]];
            for (int a = 0; a < _width; a++)
            {
                double sum = 0;
                for (int b = a; b < _width; b++)
                    sum += factor[b * _width + a] * _rows.Covariates[places[i] * _width + b];
                multipliers[i * _width + a] = weight * sum;
                _sums[starts[i] + a * _size] += weight * sum;
            }
        }

        return hasAny;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(RowBlock block, ColumnGroup columns, int offset, double[] multipliers, int[] starts)
    {
        if (columns.Indicators is { } indicators)
        {
            ReadOnlySpan<float> codes = indicators.Codes(block);
            for (int i = 0; i < codes.Length; i++)
            {
                for (int a = 0; starts[i] >= 0 && a < _width; a++)
                    _sums[starts[i] + a * _size + offset + (int)codes[i]] += multipliers[i * _width + a] * indicators.Scale;
            }

            return;
        }

        using var values = new ColumnValues(columns, block);
        for (int i = 0; i < block.Count; i++)
        {
            for (int a = 0; starts[i] >= 0 && a < _width; a++)
                values.AddRow(i, multipliers[i * _width + a], _sums.AsSpan(starts[i] + a * _size + offset, columns.Size));
        }
    }

    private void Sample(int first, int count)
    {
        int stride = Math.Max(_rows.Groups / SampledGroups, 1);
        for (int group = (stride - first % stride) % stride; group < count; group += stride)
        {
            Matrix<double> factor = SmallMatrices.ToMatrix(FactorOf(group), _width).LowerTriangle();
            double[] sums = _sums.AsSpan(group * _width * _size, _width * _size).ToArray();
            _sampled.Add(factor.TransposeAndMultiply(CreateMatrix.Dense(_size, _width, sums)));
        }
    }

    private void Subtract(CrossProducts products, ReadOnlySpan<short> folds, int fold)
    {
        var accumulator = GramAccumulator.Create(single: false);
        accumulator.Reset(_size, 0);
        for (int row = 0; row < folds.Length * _width; row++)
        {
            if (row % RowBlock.Capacity == 0)
                _data.Workers.CheckAlive();
            if (folds[row / _width] == fold)
                accumulator.Add(_sums.AsSpan(row * _size), 1);
        }

        accumulator.Flush();
        var explained = new double[_size];
        for (int i = 0; i < _size; i++)
        {
            Array.Clear(explained);
            accumulator.AddRowTo(i, explained);
            Span<double> row = products.Values.AsSpan(i * products.Size, _size);
            TensorPrimitives.Subtract(row, explained, row);
        }
    }
}
