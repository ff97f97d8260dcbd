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
    private const int Depth = 5;

    private double[] _steps = [], _last = [];
    private int _count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Restart(double[] beta, List<int> columns)
    {
        if (_last.Length < columns.Count)
            (_last, _steps) = (new double[2 * columns.Count], new double[2 * Depth * columns.Count]);
        for (int slot = 1; slot < columns.Count; slot++)
            _last[slot] = beta[columns[slot]];
        _count = 0;
    }

    /// <summary>Records a sweep's result. Once there are enough, writes the jump from it to the extrapolated point, by slot.</summary>
    /// <returns>Whether it did, after which a restart is due.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Add(double[] beta, List<int> columns, Span<double> jump)
    {
        int size = columns.Count;
        Span<double> step = _steps.AsSpan(_count++ * size, size);
        step[0] = 0;
        for (int slot = 1; slot < size; slot++)
            (step[slot], _last[slot]) = (beta[columns[slot]] - _last[slot], beta[columns[slot]]);
        if (_count < Depth)
            return false;

        Span<double> gram = stackalloc double[Depth * Depth], weights = stackalloc double[Depth];
        weights.Fill(1);
        for (int i = 0; i < Depth; i++)
        {
            for (int j = 0; j <= i; j++)
                gram[i * Depth + j] = TensorPrimitives.Dot<double>(_steps.AsSpan(i * size, size), _steps.AsSpan(j * size, size)) * (i == j ? 1 + 1e-12 : 1);
        }

        jump[..size].Clear();
        double total = Cholesky.TrySolve(gram, weights) ? TensorPrimitives.Sum<double>(weights) : double.NaN, earlier = 0;
        for (int i = 1; i < Depth && double.IsNormal(total); i++)
        {
            // Every result before sweep i lacks that sweep's step.
            earlier += weights[i - 1] / total;
            VectorKernels.AddScaled(-earlier, _steps.AsSpan(i * size, size), jump);
        }

        return true;
    }
}
