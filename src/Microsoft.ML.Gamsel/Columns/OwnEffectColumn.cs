using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Columns;

/// <summary>The indicator that a numeric feature is missing, or has one special value, scaled to variance 1.</summary>
internal sealed class OwnEffectColumn : ColumnGroup
{
    private readonly int _column;
    private readonly FeatureBasis _basis;
    private readonly int _place;
    private readonly float _value;
    private readonly double _share;
    private readonly double _scale;

    // What is taken from the indicator, so that the zeros which a sparse column leaves out contribute nothing.
    private readonly int _shift;

    /// <param name="column">The feature's column in a block.</param>
    /// <param name="basis">Its basis.</param>
    /// <param name="place">That of one of its repeated values, or <see cref="RepeatedValues.None"/> for "missing".</param>
    public OwnEffectColumn(int column, FeatureBasis basis, int place = RepeatedValues.None)
    {
        _column = column;
        _basis = basis;
        _place = place;
        _value = IsMissing ? float.NaN : basis.Repeated!.Values[place];
        _share = IsMissing ? basis.MissingShare : basis.Repeated!.Shares[place];
        _scale = 1 / Math.Sqrt(_share * (1 - _share));
        _shift = _value == 0 ? 1 : 0;
    }

    public override int Size => 1;

    public override bool HasLine => true;

    /// <summary>Whether the value is still on the curve, and has this column only to be judged.</summary>
    public bool IsOnTrial => !IsMissing && !_basis.Repeated!.IsSpecial[_place];

    private bool IsMissing => _place == RepeatedValues.None;

    /// <summary>Adds the centered effect of a coefficient on the indicator of "missing".</summary>
    public static void DescribeMissing(FeatureBasis basis, double coefficient, Shape shape) =>
        new OwnEffectColumn(column: 0, basis).DescribeCentered(coefficient, shape);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public override void AddProduct(
        RowBlock block, ReadOnlySpan<double> coefficients, ReadOnlySpan<double> scale, Span<double> target)
    {
        ReadOnlySpan<float> indicators = Indicate(block.Values(_column), stackalloc float[RowBlock.Capacity]);
        LineKernels.Add(indicators, block.Rows(_column), _shift, 0, coefficients[0] * _scale, scale, target);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public override void Correlate(RowBlock block, ReadOnlySpan<double> r, Span<double> result)
    {
        ReadOnlySpan<float> indicators = Indicate(block.Values(_column), stackalloc float[RowBlock.Capacity]);
        result[0] += _scale * LineKernels.Dot(indicators, block.Rows(_column), _shift, 0, r);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public override void Expand(Panel panel, int first, int count, Span<double> matrix)
    {
        ReadOnlySpan<float> x = panel.Block.Values(_column);
        foreach ((int entry, int start) in panel.Entries(_column, stackalloc (int, int)[Panel.MostRows + 1]))
            matrix[start] = (Indicator(x[entry]) - _shift) * _scale;
    }

    public override void Describe(ReadOnlySpan<double> coefficients, Shape shape)
    {
        DescribeCentered(coefficients[0], shape);
        shape.Removed += coefficients[0] * _scale * (_share - _shift);
    }

    // Without a branch, since whether a row has the value is a coin toss.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Indicator(float x) => (float.IsNaN(x) & RepeatedValues.MarkedPlace(x) == _place) | x == _value ? 1 : 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<float> Indicate(ReadOnlySpan<float> values, Span<float> buffer)
    {
        Vector<int> place = Vector.Create(_place);
        Vector<float> value = Vector.Create(_value);
        int k = 0;
        for (; k + Vector<float>.Count <= values.Length; k += Vector<float>.Count)
        {
            Vector<float> x = Vector.Create(values[k..]);
            Vector<int> isMarked = Vector.AndNot(Vector.Equals(RepeatedValues.MarkedPlaces(x), place), Vector.Equals(x, x));
            (Vector.AsVectorSingle(isMarked | Vector.Equals(x, value)) & Vector<float>.One).CopyTo(buffer[k..]);
        }

        for (; k < values.Length; k++)
            buffer[k] = Indicator(values[k]);
        return buffer[..values.Length];
    }

    private void DescribeCentered(double coefficient, Shape shape)
    {
        double gap = coefficient * _scale;
        double mean = gap * _share;
        if (IsMissing)
            shape.Missing += gap * (1 - _share);
        else
            (shape.Steps ??= new double[_basis.Repeated!.Values.Length])[_place] = gap;
        if (!IsMissing && _basis.HasMissingColumn)
            shape.Missing -= mean;

        // Indicators exclude each other, so their covariance is minus the product of their means.
        shape.MeanSquare += coefficient * coefficient - 2 * mean * shape.IndicatorMean;
        shape.IndicatorMean += mean;
        shape.Intercept -= mean;
    }
}
