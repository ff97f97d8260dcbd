using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Terms.Bases;

namespace Microsoft.ML.Gamsel.Terms;

/// <summary>A numeric feature's line and curves, computed from its encoded column.</summary>
/// <param name="term">The feature, and its column in a block.</param>
/// <param name="basis">Its basis, which has a curve.</param>
/// <param name="zeroAtZero">Whether the columns are shifted to be 0 at x = 0, as a sparse feature needs.</param>
internal sealed class CurveColumns(int term, FeatureBasis basis, bool zeroAtZero) : ColumnGroup(term, basis)
{
    private readonly CurveBasis _curve = basis.Curve!;
    private readonly Pieces _pieces = basis.Curve!.Pieces;
    private readonly double[] _shifts = zeroAtZero ? ValuesAtZero(basis.Curve!) : [];

    // Copies, so that work on the line alone does not fetch the basis from memory.
    private readonly double _mean = basis.Curve!.Mean, _slope = basis.Curve!.Slope, _lineCenter = zeroAtZero ? 0 : basis.Curve!.Mean;
    private readonly bool _hasLine = basis.Curve!.HasLine;
    private ColumnTable? _table;

    public override int Size { get; } = basis.Curve!.Size;

    // Polynomials, which have a plain axis, are orthonormal over the sampled rows only.
    public override bool IsOrthonormal => !zeroAtZero && _hasLine && _pieces.Axis is null or { Compressed: true };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddProduct(RowBlock block, ReadOnlySpan<double> coefficients, ReadOnlySpan<double> scale, Span<double> target)
    {
        if (_hasLine && !coefficients[1..].ContainsAnyExcept(0))
        {
            LineKernels.Add(block, Term, _lineCenter, _mean, coefficients[0] * _slope, scale, target);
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Correlate(RowBlock block, ReadOnlySpan<double> r, Span<double> result)
    {
        if (result.Length == 1 && _hasLine)
        {
            result[0] += _slope * LineKernels.Dot(block, Term, _lineCenter, _mean, r);
            return;
        }

        int missing = _pieces.Length - 1;
        Span<double> moments = stackalloc double[missing + _pieces.Order];
        PieceKernels.AddMoments(_pieces, block, Term, r, _pieces.Order, moments);
        double total = 0;
        for (int piece = 0; zeroAtZero && piece <= _pieces.Count; piece++)
            total += moments[piece * _pieces.Order];
        moments[missing] = _pieces.HasSeparateLine ? LineKernels.Dot(block, Term, _pieces.Center, _pieces.Center, r) : 0;
        VectorKernels.AddProduct(_curve.Functions, moments[..(missing + 1)], result);
        if (zeroAtZero)
            VectorKernels.AddScaled(-total, _shifts.AsSpan(0, result.Length), result);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public override void Expand(Panel panel, int first, int count, Span<double> matrix)
    {
        ReadOnlySpan<(int Entry, int Start)> entries = panel.Entries(Term, stackalloc (int, int)[Panel.MostRows + 1]);
        ReadOnlySpan<float> x = panel.Block.Values(Term);
        if (first + count == 1 && _hasLine)
        {
            (double mean, double center, double slope) = (_mean, _lineCenter, _slope);
            foreach ((int entry, int start) in entries)
                matrix[start] = ((float.IsNaN(x[entry]) ? mean : VectorKernels.Widen(x[entry])) - center) * slope;
            return;
        }

        if (entries.IsEmpty)
            return;
        (_table ??= new ColumnTable(_curve, _shifts)).Write(entries, x, _pieces.Positions(panel.Block, Term), panel.Block.Segments(Term), first, count, matrix);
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
}
