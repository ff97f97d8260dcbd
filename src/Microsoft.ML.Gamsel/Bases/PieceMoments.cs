using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Bases;

/// <summary>
/// Weighted sums of powers within each piece, added block by block. They give the inner product, over the rows, of any
/// two functions of <see cref="Pieces"/>, so a basis is made orthonormal without a matrix of rows by columns.
/// </summary>
/// <param name="pieces">The space of the functions.</param>
/// <param name="skipsZero">Whether the zeros that a sparse column leaves out count as missing.</param>
internal sealed class PieceMoments(Pieces pieces, bool skipsZero = false)
{
    private readonly int _powers = 2 * pieces.Order;
    private readonly double[] _sums = new double[(pieces.Count + 1) * 2 * pieces.Order];
    private readonly double[] _lineSums = new double[pieces.HasSeparateLine ? (pieces.Count + 1) * pieces.Order : 0];
    private double _lineSquares;

    /// <summary>The weight of all rows, those with a missing value too.</summary>
    public double Weight { get; private set; }

    /// <summary>Adds the rows of an encoded column.</summary>
    public void Add(RowBlock block, int column) => Add(block, column, block.Headers.Weights);

    /// <summary>Adds the rows of an encoded column, with other weights than their own.</summary>
    public void Add(RowBlock block, int column, ReadOnlySpan<double> weights)
    {
        double total = TensorPrimitives.Sum<double>(weights);
        double stored = 0;
        PieceKernels.AddMoments(pieces, block, column, weights, _powers, _sums);
        ReadOnlySpan<ushort> rows = block.Rows(column);
        foreach (ushort row in rows)
            stored += weights[row];
        double zeros = block.IsSparse(column) && !skipsZero ? Math.Max(total - stored, 0) : 0;
        if (zeros > 0)
            Add(0, zeros);
        Weight += total - zeros;
        if (!pieces.HasSeparateLine)
            return;

        ReadOnlySpan<float> x = block.Values(column);
        Span<double> weighted = stackalloc double[block.Count];
        for (int k = 0; k < x.Length; k++)
        {
            int i = rows.IsEmpty ? k : rows[k];
            double centered = float.IsNaN(x[k]) ? 0 : x[k] - pieces.Center;
            weighted[i] = weights[i] * centered;
            _lineSquares += weighted[i] * centered;
        }

        PieceKernels.AddMoments(pieces, block, column, weighted, pieces.Order, _lineSums);
    }

    /// <summary>Adds one value.</summary>
    public void Add(double x, double weight)
    {
        (int piece, double u) = Pieces.Locate(pieces.Breaks, pieces.Axis?.Map(x) ?? x);
        double term = weight;
        double centered = x - pieces.Center;
        for (int k = 0; k < _powers; k++)
        {
            _sums[piece * _powers + k] += term;
            if (pieces.HasSeparateLine && k < pieces.Order)
                _lineSums[piece * pieces.Order + k] += term * centered;
            term *= u;
        }

        _lineSquares += weight * centered * centered;
        Weight += weight;
    }

    /// <summary>
    /// Writes the vector whose dot product with any function g is the weighted mean of f g over the rows.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(ReadOnlySpan<double> f, Span<double> result)
    {
        int order = pieces.Order;
        int last = pieces.Length - 1;
        double perWeight = 1 / Weight;
        for (int piece = 0; piece < pieces.Count; piece++)
        {
            ReadOnlySpan<double> sums = _sums.AsSpan(piece * _powers, _powers);
            ReadOnlySpan<double> c = f.Slice(piece * order, order);
            for (int k = 0; k < order; k++)
            {
                double sum = 0;
                for (int l = 0; l < c.Length; l++)
                    sum += sums[k + l] * c[l];
                result[piece * order + k] = sum * perWeight;
            }
        }

        result[last] = 0;
        if (pieces.HasSeparateLine)
        {
            ReadOnlySpan<double> cross = _lineSums.AsSpan(0, last);
            TensorPrimitives.MultiplyAdd(cross, f[last] * perWeight, result[..last], result[..last]);
            result[last] = (TensorPrimitives.Dot(cross, f[..last]) + _lineSquares * f[last]) * perWeight;
        }
    }
}
