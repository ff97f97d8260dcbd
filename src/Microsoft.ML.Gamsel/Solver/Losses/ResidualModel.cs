using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Solver.Losses;

/// <summary>
/// A model that holds the weighted residuals instead of a Hessian, for working sets that are too large or too sparse for
/// one. The bias's share of each move is kept as one number, so a sparse group touches only its own rows.
/// </summary>
internal sealed class ResidualModel(Design design, IReadOnlyList<RowBlock> blocks, WorkingSet set) : QuadraticModel
{
    private readonly double[][] _residuals = PerRow(blocks);
    private readonly double[][] _marked = PerRow(blocks);
    private readonly double[][] _weights = PerRow(blocks);
    private readonly double[][] _zeros = PerRow(blocks);
    private readonly List<double> _means = [];
    private double[] _scratch = [];
    private int _runs;

    // The true residuals are the stored ones plus this times the working weights.
    private double _shift;
    private double _markedShift;

    public override double BiasCurvature => _means[0];

    public override ReadOnlySpan<double> Means => CollectionsMarshal.AsSpan(_means);

    /// <summary>Takes new working weights, which <paramref name="write"/> gives for each block.</summary>
    public void Reweigh(Action<int, double[]> write)
    {
        double total = 0;
        for (int b = 0; b < blocks.Count; b++)
        {
            write(b, _weights[b]);
            total += TensorPrimitives.Sum<double>(_weights[b]);
        }

        _means.Clear();
        _means.Add(total);
        _runs = 0;
        Version = new object();
    }

    /// <summary>Takes the weighted residuals of a new point, and the columns that have joined the working set.</summary>
    public void Start(double[][] residuals, double biasGradient)
    {
        for (; _runs < set.Runs.Count; _runs++)
        {
            (int group, int first, int count, _) = set.Runs[_runs];
            if (_scratch.Length < first + count)
                _scratch = new double[first + count];
            Span<double> means = _scratch.AsSpan(0, first + count);
            Correlate(group, _weights, means);
            _means.AddRange(means[first..]);
        }

        for (int b = 0; b < blocks.Count; b++)
            residuals[b].CopyTo(_residuals[b], 0);
        _shift = -biasGradient / BiasCurvature;
    }

    public override void WriteHessian(IReadOnlyList<(int Group, int Width)> parts, Span<double> hessian)
    {
        foreach ((int group, int width) in parts)
        {
            var unit = new double[width];
            for (int k = 0; k < width; k++)
            {
                AddColumn(group, k, 1, unit);
                foreach ((int other, int count) in parts)
                {
                    CorrelateColumn(set.Slot(group, k), other, hessian[..count]);
                    hessian = hessian[count..];
                }

                AddColumn(group, k, -1, unit);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Gradient(int group, Span<double> gradient)
    {
        Correlate(group, _residuals, gradient);
        for (int k = 0; k < gradient.Length; k++)
            gradient[k] += _shift * _means[set.Slot(group, k)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Move(int group, ReadOnlySpan<double> change)
    {
        Span<double> negated = _scratch.AsSpan(0, change.Length);
        double mean = 0;
        for (int k = 0; k < change.Length; k++)
        {
            negated[k] = -change[k];
            mean += _means[set.Slot(group, k)] * change[k];
        }

        _shift += mean / BiasCurvature;
        AddProduct(group, negated, _residuals);
    }

    public override void Mark()
    {
        for (int b = 0; b < blocks.Count; b++)
            _residuals[b].CopyTo(_marked[b], 0);
        _markedShift = _shift;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override (double Slope, double Curvature) SinceMark(ReadOnlySpan<double> moves)
    {
        double slope = 0;
        double curvature = 0;
        for (int b = 0; b < blocks.Count; b++)
        {
            double[] now = _residuals[b];
            double[] before = _marked[b];
            double[] h = _weights[b];
            for (int i = 0; i < h.Length; i++)
            {
                double fall = h[i] > 0 ? (now[i] - before[i]) / h[i] + _shift - _markedShift : 0;
                slope += fall * (before[i] + _markedShift * h[i]);
                curvature += fall * fall * h[i];
            }
        }

        return (slope, curvature);
    }

    public override void Keep(double share)
    {
        for (int b = 0; b < blocks.Count; b++)
            TensorPrimitives.Lerp<double>(_marked[b], _residuals[b], share, _residuals[b]);
        _shift = double.Lerp(_markedShift, _shift, share);
    }

    private static double[][] PerRow(IReadOnlyList<RowBlock> blocks) =>
        [.. blocks.Select(block => new double[block.Count])];

    // Puts a weighted column into the spare vector, or takes it out again, which unlike clearing is as sparse as it is.
    private void AddColumn(int group, int k, double sign, double[] unit)
    {
        unit[k] = sign;
        AddProduct(group, unit, _zeros);
        unit[k] = 0;
    }

    // The Hessian's entries between a group and the column in the spare vector, which is that of a slot.
    private void CorrelateColumn(int slot, int group, Span<double> entries)
    {
        Correlate(group, _zeros, entries);
        for (int j = 0; j < entries.Length; j++)
            entries[j] -= _means[slot] * _means[set.Slot(group, j)] / BiasCurvature;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Correlate(int group, double[][] vector, Span<double> result)
    {
        result.Clear();
        for (int b = 0; b < blocks.Count; b++)
            design.Groups[group].Correlate(blocks[b], vector[b], result);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddProduct(int group, ReadOnlySpan<double> coefficients, double[][] target)
    {
        for (int b = 0; b < blocks.Count; b++)
            design.Groups[group].AddProduct(blocks[b], coefficients, _weights[b], target[b]);
    }
}
