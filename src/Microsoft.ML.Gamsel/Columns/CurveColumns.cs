using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Columns;

/// <summary>A numeric feature's line and curves, computed from its encoded column.</summary>
/// <param name="column">The feature's column in a block.</param>
/// <param name="curve">Its basis.</param>
/// <param name="zeroAtZero">Whether the columns are shifted to be 0 at x = 0, as a sparse feature needs.</param>
internal sealed class CurveColumns(int column, CurveBasis curve, bool zeroAtZero) : ColumnGroup
{
    private readonly Pieces _pieces = curve.Pieces;
    private readonly double[] _shifts = zeroAtZero ? ValuesAtZero(curve) : [];

    // Copies, so that work on the line alone does not fetch the basis from memory.
    private readonly double _mean = curve.Mean;
    private readonly double _slope = curve.Slope;
    private readonly double _lineCenter = zeroAtZero ? 0 : curve.Mean;
    private readonly bool _startsStraight = curve.HasLine;
    private ColumnTable? _table;

    public override int Size { get; } = curve.Size;

    public override bool HasLine { get; } = curve.HasLine || curve.IsCyclic;

    public override CurveBasis Curve => curve;

    public override SplineColumn? Splines =>
        _pieces.Degree == 3 || !HasLine ? field ??= new SplineColumn(column, curve, new PieceSplines(curve, _shifts)) : null;

    // Polynomials, which have a plain axis, are orthonormal over the sampled rows only.
    public override bool IsOrthonormal => !zeroAtZero && HasLine && _pieces.Axis is null or { Compressed: true };

    // The piece of missing values starts where a function keeps its separate line.
    private int MissingPiece => _pieces.Length - 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddProduct(
        RowBlock block, ReadOnlySpan<double> coefficients, ReadOnlySpan<double> scale, Span<double> target)
    {
        if (_startsStraight && IsStraight(coefficients))
        {
            LineKernels.Add(block, column, _lineCenter, _mean, coefficients[0] * _slope, scale, target);
            return;
        }

        Span<double> function = stackalloc double[MissingPiece + _pieces.Order];
        curve.Combine(coefficients, function);
        if (_pieces.HasSeparateLine)
            LineKernels.Add(block, column, _pieces.Center, _pieces.Center, function[MissingPiece], scale, target);
        function[MissingPiece] = 0;
        double shift = Shift(coefficients);
        for (int piece = 0; shift != 0 && piece <= _pieces.Count; piece++)
            function[piece * _pieces.Order] -= shift;
        PieceKernels.AddPolynomial(_pieces, block, column, function, scale, target);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Correlate(RowBlock block, ReadOnlySpan<double> r, Span<double> result)
    {
        if (result.Length == 1 && _startsStraight)
        {
            result[0] += _slope * LineKernels.Dot(block, column, _lineCenter, _mean, r);
            return;
        }

        Span<double> moments = stackalloc double[MissingPiece + _pieces.Order];
        PieceKernels.AddMoments(_pieces, block, column, r, _pieces.Order, moments);
        double total = 0;
        for (int piece = 0; zeroAtZero && piece <= _pieces.Count; piece++)
            total += moments[piece * _pieces.Order];
        moments[MissingPiece] =
            _pieces.HasSeparateLine ? LineKernels.Dot(block, column, _pieces.Center, _pieces.Center, r) : 0;
        VectorKernels.AddProduct(curve.Functions, moments[.._pieces.Length], result);
        if (zeroAtZero)
            VectorKernels.AddScaled(-total, _shifts.AsSpan(0, result.Length), result);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public override void Expand(Panel panel, int first, int count, Span<double> matrix)
    {
        ReadOnlySpan<(int Entry, int Start)> entries = panel.Entries(column, stackalloc (int, int)[Panel.MostRows + 1]);
        ReadOnlySpan<float> x = panel.Block.Values(column);
        if (first + count == 1 && _startsStraight)
        {
            double mean = _mean;
            double center = _lineCenter;
            double slope = _slope;
            foreach ((int entry, int start) in entries)
                matrix[start] = ((float.IsNaN(x[entry]) ? mean : VectorKernels.Widen(x[entry])) - center) * slope;
            return;
        }

        if (entries.IsEmpty)
            return;
        _table ??= new ColumnTable(curve, _shifts);
        ReadOnlySpan<float> positions = _pieces.Positions(panel.Block, column);
        _table.Write(entries, x, positions, panel.Block.Segments(column), first, count, matrix);
    }

    public override void Describe(ReadOnlySpan<double> coefficients, Shape shape)
    {
        curve.Describe(coefficients, shape);
        shape.Removed -= Shift(coefficients);
    }

    private static double[] ValuesAtZero(CurveBasis curve)
    {
        var values = new double[curve.Size];
        curve.Evaluate(0, values);
        return values;
    }

    private double Shift(ReadOnlySpan<double> coefficients) =>
        zeroAtZero ? TensorPrimitives.Dot(coefficients, _shifts.AsSpan(0, coefficients.Length)) : 0;
}
