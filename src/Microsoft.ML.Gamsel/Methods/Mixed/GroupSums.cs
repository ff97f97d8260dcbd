using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Statistics;

namespace Microsoft.ML.Gamsel.Methods.Mixed;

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

    // Threads have different groups, so each sum is taken in the order of the rows.
    private void Sum(int first, int count)
    {
        int parts = Math.Min(_data.Workers.Threads, count);
        _data.Workers.For(parts, part => SumPart(first, StartOf(part), StartOf(part + 1)));

        int StartOf(int part) => first + (int)((long)count * part / parts);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumPart(int first, int from, int to)
    {
        var design = new DesignRows(_data.Design);
        var own = new ushort[RowBlock.Capacity];
        foreach (RowBlock block in _rows.Blocks)
        {
            _data.Workers.CheckAlive();
            ReadOnlySpan<int> groups = _rows.GroupsOf(block);
            ReadOnlySpan<int> places = _rows.PlacesOf(block);
            int count = 0;
            for (int row = 0; row < groups.Length; row++)
            {
                own[count] = (ushort)row;
                count += groups[row] >= from && groups[row] < to ? 1 : 0;
            }

            for (int start = 0; start < count; start += Panel.MostRows)
            {
                ReadOnlySpan<ushort> rows = own.AsSpan(start, Math.Min(Panel.MostRows, count - start));
                design.Write(block, rows);
                foreach (ushort row in rows)
                {
                    int group = groups[row] - first;
                    for (int a = 0; a < _width; a++)
                    {
                        Span<double> sums = _sums.AsSpan((group * _width + a) * _size, _size);
                        design.AddRow(block, row, Multiplier(group, places[row], a), sums);
                    }
                }
            }
        }
    }

    // A row's working weight times one entry of L' z.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Multiplier(int group, int place, int a)
    {
        ReadOnlySpan<double> factor = FactorOf(group);
        double sum = 0;
        for (int b = a; b < _width; b++)
            sum += factor[b * _width + a] * _rows.Covariates[place * _width + b];
        return sum * _rows.Weights[place] * _posteriors.Curvatures[place];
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
