using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Methods.Spam.Smoothers;

/// <summary>
/// Cubic B-splines with knots at a grid's nodes: their values N there, and their penalty. Matrices are
/// <see cref="Band"/>s. Immutable.
/// </summary>
internal sealed class BSplines
{
    private const int Order = Band.Width;

    // A node nearer than this share of the typical gap to the last knot adds nothing to the fit, and much to the
    // rounding.
    private const double Crowded = 0.1;

    private readonly double[] _knots;

    // For each cell between two nodes, the first of its four splines, and their values at its left end and then its
    // right.
    private readonly int[] _first;
    private readonly double[] _ends;

    public BSplines(double[] nodes)
    {
        int cells = nodes.Length - 1;
        double medianGap = nodes.Skip(1).Zip(nodes, (right, left) => right - left).Order().ElementAt(cells / 2);
        double least = Crowded * medianGap;
        List<double> knots = [.. Enumerable.Repeat(nodes[0], Order)];
        _first = new int[cells];
        _ends = new double[2 * Order * cells];
        for (int cell = 0; cell < cells; cell++)
        {
            if (nodes[cell] - knots[^1] >= least && nodes[^1] - nodes[cell] >= least)
                knots.Add(nodes[cell]);
            _first[cell] = knots.Count - Order;
        }

        Length = knots.Count + Band.Padding;
        _knots = [.. knots, .. Enumerable.Repeat(nodes[^1], Order)];
        for (int end = 0; end < 2 * cells; end++)
            Evaluate(_first[end / 2], nodes[(end + 1) / 2], 0, _ends.AsSpan(Order * end, Order));

        // Second derivatives are straight between knots, so their products integrate exactly.
        Penalty = NewMatrix();
        Span<double> second = stackalloc double[2 * Order];
        for (int first = 0; first <= _first[^1]; first++)
        {
            double left = _knots[first + Order - 1];
            double right = _knots[first + Order];
            Evaluate(first, left, 2, second[..Order]);
            Evaluate(first, right, 2, second[Order..]);
            double width = right - left;
            AddProducts(second, width / 3, width / 6, width / 3, Penalty.AsSpan(Order * first));
        }
    }

    /// <summary>The length of a vector of coefficients, with its padding.</summary>
    public int Length { get; }

    /// <summary>The integrals of the products of second derivatives.</summary>
    public double[] Penalty { get; }

    public double[] NewMatrix() => new double[Order * Length];

    /// <summary>Writes N'GN.</summary>
    public void Project(Tridiagonal gram, Span<double> matrix)
    {
        matrix.Clear();
        for (int cell = 0; cell < _first.Length; cell++)
        {
            // A node counts in the cell to its right, except the last.
            double right = cell + 1 == _first.Length ? gram.Diagonal[^1] : 0;
            AddProducts(Ends(cell), gram.Diagonal[cell], gram.Beside[cell], right, matrix[(Order * _first[cell])..]);
        }
    }

    /// <summary>Writes N'v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Project(ReadOnlySpan<double> atNodes, Span<double> result)
    {
        result.Clear();
        for (int node = 0; node <= _first.Length; node++)
        {
            (int first, int at) = Row(node);
            for (int a = 0; a < Order; a++)
                result[first + a] += _ends[at + a] * atNodes[node];
        }
    }

    /// <summary>Writes Nc.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Combine(ReadOnlySpan<double> coefficients, Span<double> atNodes)
    {
        for (int node = 0; node <= _first.Length; node++)
        {
            (int first, int at) = Row(node);
            double sum = 0;
            for (int a = 0; a < Order; a++)
                sum += _ends[at + a] * coefficients[first + a];
            atNodes[node] = sum;
        }
    }

    /// <summary>Writes the three middle diagonals of NAN'.</summary>
    public void Combine(ReadOnlySpan<double> matrix, Tridiagonal result)
    {
        for (int cell = 0; cell < _first.Length; cell++)
        {
            ReadOnlySpan<double> ends = Ends(cell);
            double left = 0;
            double across = 0;
            double right = 0;
            for (int a = 0; a < Order; a++)
            {
                for (int b = 0; b < Order; b++)
                {
                    double entry = matrix[Order * (_first[cell] + Math.Min(a, b)) + Math.Abs(a - b)];
                    left += entry * ends[a] * ends[b];
                    across += entry * ends[a] * ends[Order + b];
                    right += entry * ends[Order + a] * ends[Order + b];
                }
            }

            result.Diagonal[cell] = left;
            result.Beside[cell] = across;
            result.Diagonal[cell + 1] = right;
        }
    }

    // Adds E'ME for the 2 by 4 values E at two ends and a symmetric 2 by 2 matrix M.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddProducts(
        ReadOnlySpan<double> ends, double left, double across, double right, Span<double> matrix)
    {
        for (int a = 0; a < Order; a++)
        {
            double onLeft = left * ends[a] + across * ends[Order + a];
            double onRight = across * ends[a] + right * ends[Order + a];
            for (int b = a; b < Order; b++)
                matrix[Order * a + b - a] += onLeft * ends[b] + onRight * ends[Order + b];
        }
    }

    private ReadOnlySpan<double> Ends(int cell) => _ends.AsSpan(2 * Order * cell, 2 * Order);

    // A node's first spline, and where its values are.
    private (int First, int At) Row(int node) =>
        node < _first.Length ? (_first[node], 2 * Order * node) : (_first[^1], _ends.Length - Order);

    // The recurrence of Cox and de Boor, whose last steps differentiate.
    private void Evaluate(int first, double x, int derivative, Span<double> values)
    {
        values[0] = 1;
        for (int degree = 1; degree < Order; degree++)
        {
            double carried = 0;
            for (int j = 0; j < degree; j++)
            {
                double left = _knots[first + Order + j - degree];
                double right = _knots[first + Order + j];
                double term = values[j] / (right - left);
                if (degree + derivative >= Order)
                {
                    values[j] = carried - degree * term;
                    carried = degree * term;
                }
                else
                {
                    values[j] = carried + (right - x) * term;
                    carried = (x - left) * term;
                }
            }

            values[degree] = carried;
        }
    }
}
