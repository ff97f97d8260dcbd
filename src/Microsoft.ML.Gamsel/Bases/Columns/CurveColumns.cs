using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Bases.Columns;

/// <summary>A numeric feature's line and curves, computed from its encoded column.</summary>
/// <param name="term">The feature, and its column in a block.</param>
/// <param name="basis">Its basis, which has a curve.</param>
/// <param name="zeroAtZero">Whether the columns are shifted to be 0 at x = 0, as a sparse feature needs.</param>
internal sealed unsafe class CurveColumns(int term, FeatureBasis basis, bool zeroAtZero) : ColumnGroup(term, basis)
{
    private readonly CurveBasis _curve = basis.Curve!;
    private readonly Pieces _pieces = basis.Curve!.Pieces;
    private readonly double _lineCenter = zeroAtZero ? 0 : basis.Curve!.Mean;
    private readonly double[] _shifts = zeroAtZero ? ValuesAtZero(basis.Curve!) : [];
    private double[]? _transposed;

    public override int Size => _curve.Size;

    public override void AddProduct(RowBlock block, ReadOnlySpan<double> coefficients, ReadOnlySpan<double> scale, Span<double> target)
    {
        if (_curve.HasLine && !coefficients[1..].ContainsAnyExcept(0))
        {
            LineKernels.Add(block, Term, _lineCenter, _curve.Mean, coefficients[0] * _curve.Slope, scale, target);
            return;
        }

        // The piece of missing values starts where the function keeps its separate line.
        int missing = _pieces.Length - 1;
        Span<double> function = stackalloc double[missing + _pieces.Order];
        _curve.Combine(coefficients, function);
        if (_pieces.HasSeparateLine)
            LineKernels.Add(block, Term, _pieces.Center, _pieces.Center, function[missing], scale, target);
        function[missing] = 0;
        double shift = Shift(coefficients);
        for (int piece = 0; shift != 0 && piece <= _pieces.Count; piece++)
            function[piece * _pieces.Order] -= shift;
        PieceKernels.AddPolynomial(_pieces, block, Term, function, scale, target);
    }

    public override void Correlate(RowBlock block, ReadOnlySpan<double> r, Span<double> result)
    {
        if (result.Length == 1 && _curve.HasLine)
        {
            result[0] += _curve.Slope * LineKernels.Dot(block, Term, _lineCenter, _curve.Mean, r);
            return;
        }

        int missing = _pieces.Length - 1;
        Span<double> moments = stackalloc double[missing + _pieces.Order];
        PieceKernels.AddMoments(_pieces, block, Term, r, _pieces.Order, moments);
        double total = 0;
        for (int piece = 0; zeroAtZero && piece <= _pieces.Count; piece++)
            total += moments[piece * _pieces.Order];
        moments[missing] = _pieces.HasSeparateLine ? LineKernels.Dot(block, Term, _pieces.Center, _pieces.Center, r) : 0;
        for (int k = 0; k < result.Length; k++)
            result[k] += TensorPrimitives.Dot(_curve.Function(k), moments[..(missing + 1)]) - (zeroAtZero ? total * _shifts[k] : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Expand(RowBlock block, ReadOnlySpan<ushort> rows, int first, int count, Span<double> panel, int stride)
    {
        Span<int> entries = stackalloc int[rows.Length];
        FindEntries(block, Term, rows, entries);
        ReadOnlySpan<float> x = block.Values(Term);
        if (first + count == 1 && _curve.HasLine)
        {
            for (int i = 0; i < entries.Length; i++)
                panel[i * stride] = entries[i] < 0 ? 0 : ((float.IsNaN(x[entries[i]]) ? _curve.Mean : VectorKernels.Widen(x[entries[i]])) - _lineCenter) * _curve.Slope;
            return;
        }

        ReadOnlySpan<float> t = _pieces.Positions(block, Term);
        ReadOnlySpan<byte> segments = block.Segments(Term);
        Span<double> origins = stackalloc double[_pieces.Count + 1];
        _pieces.WriteOrigins(origins);
        (nint size, int order, bool separateLine, double center) = (Size, _pieces.Order, _pieces.HasSeparateLine, _pieces.Center);
        fixed (double* table = _transposed ??= Transpose(), output = panel[..((rows.Length - 1) * stride + count + ExpandSlack)])
        {
            double* lineRow = table + origins.Length * order * size + first;
            for (int i = 0; i < entries.Length; i++)
            {
                int k = entries[i];
                double* target = output + (nint)i * stride;
                if (k < 0)
                {
                    for (int c = 0; c < count; c += Vector<double>.Count)
                        Vector<double>.Zero.Store(target + c);
                    continue;
                }

                bool observed = !float.IsNaN(x[k]);
                Vector<double> u = Vector.Create(observed ? VectorKernels.Widen(t[k]) - origins[segments[k]] : 0);
                double* piece = table + segments[k] * order * size + first;
                for (int c = 0; c < count; c += Vector<double>.Count)
                {
                    double* top = piece + (order - 1) * size + c;
                    Vector<double> value = Vector.Load(top);
                    for (top -= size; top >= piece + c; top -= size)
                        value = Vector.MultiplyAddEstimate(value, u, Vector.Load(top));
                    if (separateLine && observed)
                        value += Vector.Load(lineRow + c) * (VectorKernels.Widen(x[k]) - center);
                    value.Store(target + c);
                }
            }
        }
    }

    public override void Describe(ReadOnlySpan<double> coefficients, Shape shape)
    {
        _curve.Describe(coefficients, shape);
        shape.Removed -= Shift(coefficients);
    }

    private static double[] ValuesAtZero(CurveBasis curve)
    {
        var values = new double[curve.Size];
        curve.Evaluate(0, values);
        return values;
    }

    private double Shift(ReadOnlySpan<double> coefficients) => zeroAtZero ? TensorPrimitives.Dot(coefficients, _shifts.AsSpan(0, coefficients.Length)) : 0;

    // The shifted functions with the column running fastest: the pieces, the piece of missing values, then the separate line.
    private double[] Transpose()
    {
        int order = _pieces.Order, lineRow = (_pieces.Count + 1) * order;
        var table = new double[(lineRow + 1) * Size + ExpandSlack];
        for (int k = 0; k < Size; k++)
        {
            ReadOnlySpan<double> function = _curve.Function(k);
            for (int at = 0; at < function.Length - 1; at++)
                table[at * Size + k] = function[at];
            table[lineRow * Size + k] = function[^1];
            for (int piece = 0; zeroAtZero && piece <= _pieces.Count; piece++)
                table[piece * order * Size + k] -= _shifts[k];
        }

        return table;
    }
}
