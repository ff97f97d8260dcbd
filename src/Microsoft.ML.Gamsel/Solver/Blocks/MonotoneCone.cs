using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace Microsoft.ML.Gamsel.Solver.Blocks;

/// <summary>
/// The coefficients of a monotone term: those that a square matrix of conditions maps to no negative number.
/// </summary>
internal sealed class MonotoneCone
{
    // A condition that fails by less than this share of the coefficients' norm is met.
    private const double Rounding = 1e-12;

    private readonly double[] _conditions;
    private readonly int _size;

    /// <param name="rising">The conditions for a rising term, by rows.</param>
    /// <param name="size">The number of coefficients.</param>
    /// <param name="direction">1 for rising and -1 for falling.</param>
    public MonotoneCone(double[] rising, int size, int direction)
    {
        _conditions = rising;
        _size = size;
        Direction = direction;
        for (int i = 0; i < size; i++)
        {
            Span<double> row = rising.AsSpan(i * size, size);
            TensorPrimitives.Multiply(row, direction / TensorPrimitives.Norm<double>(row), row);
        }

        Matrix<double> conditions = Matrix<double>.Build.DenseOfRowMajor(size, size, rising);
        Edges = conditions.Inverse().NormalizeColumns(2).ToColumnMajorArray();
    }

    public int Direction { get; }

    /// <summary>
    /// Unit vectors, one after another, whose combinations with weights of no negative sign make up the cone.
    /// </summary>
    public double[] Edges { get; }

    /// <summary>
    /// Whether the coefficients meet every condition, up to rounding. One coefficient is the line alone.
    /// </summary>
    public bool Contains(ReadOnlySpan<double> beta)
    {
        double rounding = Rounding * TensorPrimitives.Norm(beta);
        for (int i = 0; i < _size; i++)
        {
            if (TensorPrimitives.Dot(_conditions.AsSpan(i * _size, beta.Length), beta) < -rounding)
                return false;
        }

        return true;
    }
}
