using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Solver;

/// <summary>
/// Anderson extrapolation: the affine combination of the last few sweeps' results whose steps most nearly cancel. On
/// correlated features it skips the long crawl of coordinate descent.
/// </summary>
internal sealed class Anderson
{
    // The sweeps to a jump. More make the steps nearly dependent, and the jumps rarer.
    private const int Depth = 5;

    // Raises the diagonal so that steps in one direction still factor.
    private const double Jitter = 1 + 1e-12;

    private double[] _steps = [];
    private double[] _last = [];
    private int _count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Restart(double[] beta, List<int> columns)
    {
        if (_last.Length < columns.Count)
        {
            _last = new double[2 * columns.Count];
            _steps = new double[2 * Depth * columns.Count];
        }

        for (int slot = 1; slot < columns.Count; slot++)
            _last[slot] = beta[columns[slot]];
        _count = 0;
    }

    /// <summary>
    /// Records a sweep's result. Once there are enough, writes the jump from it to the extrapolated point, by slot.
    /// </summary>
    /// <returns>Whether it did, after which a restart is due.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Add(double[] beta, List<int> columns, Span<double> jump)
    {
        int size = columns.Count;
        Span<double> step = _steps.AsSpan(_count * size, size);
        _count++;
        step[0] = 0;
        for (int slot = 1; slot < size; slot++)
        {
            double value = beta[columns[slot]];
            step[slot] = value - _last[slot];
            _last[slot] = value;
        }

        if (_count < Depth)
            return false;

        Span<double> gram = stackalloc double[Depth * Depth];
        Span<double> weights = stackalloc double[Depth];
        weights.Fill(1);
        for (int i = 0; i < Depth; i++)
        {
            ReadOnlySpan<double> ofSweep = _steps.AsSpan(i * size, size);
            for (int j = 0; j <= i; j++)
                gram[i * Depth + j] = TensorPrimitives.Dot<double>(ofSweep, _steps.AsSpan(j * size, size));
            gram[i * Depth + i] *= Jitter;
        }

        jump[..size].Clear();
        double total = Cholesky.TrySolve(gram, weights) ? TensorPrimitives.Sum<double>(weights) : double.NaN;
        double earlier = 0;
        for (int i = 1; i < Depth && double.IsNormal(total); i++)
        {
            // Every result before sweep i lacks that sweep's step.
            earlier += weights[i - 1] / total;
            VectorKernels.AddScaled(-earlier, _steps.AsSpan(i * size, size), jump);
        }

        return true;
    }
}
