using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Bases;

/// <summary>
/// The nodes at which a smoother's function is held; between them it is a line. With B the rows' interpolation weights,
/// B'r is linear binning and B'WB is tridiagonal, so a smoother meets the rows only in passes of constant cost per row.
/// </summary>
internal sealed class Grid
{
    // Up to this many distinct values are all nodes, and nothing is approximated.
    private const int MostExactNodes = 128;

    // Otherwise no cell has more than one such part of the distinct values, or of the range.
    private const int Parts = 64;

    // A value with this share of the weight is a node, so that binning does not split it.
    private const double PointMass = 0.02;

    // A gap may be this share of a part too long before it is split, so that evenly spread values get no further nodes.
    private const double GapSlack = 0.25;

    // A variance under this share of the sum of squares is rounding, and must not divide.
    private const double Rounding = 1e-14;

    private readonly double[] _lineSums;
    private double _lineSquares;
    private double _weight;

    /// <param name="values">The feature, which has two values or more.</param>
    /// <param name="request">Its smoother's needs.</param>
    public Grid(SortedValues values, BasisRequest request)
    {
        double median = values.Median();
        Axis? axis = request.CompressTails ? HeavyTails.AxisFor(values, median) : null;
        var all = new double[values.Count];
        var anchors = new SortedSet<double>();
        for (int i = 0; i < all.Length; i++)
        {
            // Rows are placed in single precision, and must meet their nodes exactly.
            all[i] = (float)(axis?.Map(values.Values[i]) ?? values.Values[i]);
            if (all.Length <= MostExactNodes || values.Weights[i] >= PointMass * values.Weight)
                anchors.Add(all[i]);
        }

        for (int k = 0; k <= Parts; k++)
            anchors.Add(all[(long)k * (all.Length - 1) / Parts]);
        double[] gaps = [.. anchors];
        for (int k = 1; k < gaps.Length; k++)
        {
            int cells = (int)Math.Ceiling((gaps[k] - gaps[k - 1]) * Parts / (all[^1] - all[0]) - GapSlack);
            for (int cell = 1; cell < cells; cell++)
                anchors.Add((float)double.Lerp(gaps[k - 1], gaps[k], (double)cell / cells));
        }

        Pieces = new Pieces([.. anchors], 1, median, axis);
        Gram = new Tridiagonal(Size);
        _lineSums = new double[Size];
        Spread = TensorPrimitives.StdDev<double>(all);
    }

    public Pieces Pieces { get; }

    /// <summary>Rising, on the axis of <see cref="Pieces"/>.</summary>
    public double[] Nodes => Pieces.Breaks;

    public int Size => Nodes.Length;

    /// <summary>
    /// The standard deviation of the distinct values on that axis. That of the rows would vanish on a feature that is
    /// mostly zeros.
    /// </summary>
    public double Spread { get; }

    /// <summary>B'WB over all training rows.</summary>
    public Tridiagonal Gram { get; }

    /// <summary>Takes in the training rows of an encoded column.</summary>
    public void Add(RowBlock block, int column)
    {
        double[] weights = block.Headers.Weights;
        AddGram(block, column, weights, Gram);
        _weight += TensorPrimitives.Sum<double>(weights);
        Span<float> x = stackalloc float[block.Count];
        Span<double> weighted = stackalloc double[block.Count];
        block.CopyColumn(column, x);
        for (int i = 0; i < x.Length; i++)
        {
            double centered = float.IsNaN(x[i]) ? 0 : x[i] - Pieces.Center;
            weighted[i] = weights[i] * centered;
            _lineSquares += weighted[i] * centered;
        }

        Bin(block, column, weighted, _lineSums);
    }

    /// <summary>Adds B'r. Rows beyond the nodes are held out, so their r is 0.</summary>
    public void Bin(RowBlock block, int column, ReadOnlySpan<double> r, Span<double> sums)
    {
        double[] nodes = Nodes;
        Span<double> moments = stackalloc double[2 * (Pieces.Count + 1)];
        WriteMoments(block, column, r, 2, moments);
        for (int k = 1; k < nodes.Length; k++)
        {
            double right = moments[2 * k + 1] / (nodes[k] - nodes[k - 1]);
            sums[k - 1] += moments[2 * k] - right;
            sums[k] += right;
        }

        sums[nodes.Length - 1] += moments[2 * nodes.Length];
    }

    /// <summary>Adds B'WB.</summary>
    public void AddGram(RowBlock block, int column, ReadOnlySpan<double> weights, Tridiagonal gram)
    {
        Span<double> moments = stackalloc double[4 * (Pieces.Count + 1)];
        WriteMoments(block, column, weights, 4, moments);
        for (int k = 1; k < Size; k++)
        {
            double width = Nodes[k] - Nodes[k - 1];
            double right = moments[4 * k + 1] / width;
            double square = moments[4 * k + 2] / (width * width);
            gram.Diagonal[k - 1] += moments[4 * k] - 2 * right + square;
            gram.Beside[k - 1] += right - square;
            gram.Diagonal[k] += square;
        }

        gram.Diagonal[^1] += moments[4 * Size];
    }

    /// <summary>
    /// Writes the function with these values at the nodes as the coefficients of its pieces. The outer ones keep the
    /// end slopes.
    /// </summary>
    public void WritePieces(ReadOnlySpan<double> function, Span<double> coefficients)
    {
        double[] nodes = Nodes;
        for (int k = 1; k < nodes.Length; k++)
        {
            coefficients[2 * k] = function[k - 1];
            coefficients[2 * k + 1] = (function[k] - function[k - 1]) / (nodes[k] - nodes[k - 1]);
        }

        coefficients[0] = function[0];
        coefficients[1] = coefficients[3];
        coefficients[2 * nodes.Length] = function[^1];
        coefficients[2 * nodes.Length + 1] = coefficients[2 * nodes.Length - 1];
    }

    /// <summary>The piece of a value, and its distance from the piece's origin, as an encoded column has them.</summary>
    public (int Piece, double Distance) Locate(float x) => Pieces.Locate(Nodes, (float)(Pieces.Axis?.Map(x) ?? x));

    /// <summary>The node before a value, and the share of the way to the next one.</summary>
    public (int Node, double Share) Place(float x)
    {
        (int piece, double distance) = Locate(x);
        int node = Math.Clamp(piece - 1, 0, Size - 2);
        return (node, (distance + (Pieces.Origin(piece) - Nodes[node])) / (Nodes[node + 1] - Nodes[node]));
    }

    /// <summary>
    /// Adds to a shape the function with these values at the nodes, which is 0 where the feature is missing.
    /// </summary>
    public void Describe(ReadOnlySpan<double> function, bool hasMissing, Shape shape)
    {
        double[] weights = Gram.RowSums();
        double[] coefficients = new double[2 * Pieces.Count];
        double total = TensorPrimitives.Dot(function, weights);
        double mean = total / _weight;
        double lineSum = TensorPrimitives.Sum<double>(_lineSums);
        double lineMean = lineSum / TensorPrimitives.Sum<double>(weights);
        WritePieces(function, coefficients);
        shape.Curve = new PiecewisePolynomial(Nodes, 1, coefficients, Pieces.Axis);

        double covariance = TensorPrimitives.Dot(function, _lineSums) - lineMean * total;
        double variance = Math.Max(_lineSquares - lineMean * lineSum, Rounding * _lineSquares);
        shape.Trend = covariance / variance;
        shape.MeanSquare += Math.Max(Gram.Square(function) / _weight - mean * mean, 0);
        shape.Intercept -= mean;
        shape.Removed += mean;
        if (hasMissing)
            shape.Missing -= mean;
    }

    // Each piece's sums of r u^k, with the zeros that a sparse column leaves out.
    private void WriteMoments(RowBlock block, int column, ReadOnlySpan<double> r, int order, Span<double> moments)
    {
        moments.Clear();
        PieceKernels.AddMoments(Pieces, block, column, r, order, moments);
        if (!block.IsSparse(column))
            return;

        double zeros = TensorPrimitives.Sum(r[..block.Count]);
        for (int piece = 0; piece <= Pieces.Count; piece++)
            zeros -= moments[piece * order];
        (int home, double u) = Locate(0);
        for (int k = 0; k < order; k++)
        {
            moments[home * order + k] += zeros;
            zeros *= u;
        }
    }
}
