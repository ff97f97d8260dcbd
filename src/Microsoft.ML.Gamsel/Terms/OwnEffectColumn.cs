using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Terms.Bases;

namespace Microsoft.ML.Gamsel.Terms;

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

    public override void AddProduct(
        RowBlock block, ReadOnlySpan<double> coefficients, ReadOnlySpan<double> scale, Span<double> target)
    {
        ReadOnlySpan<float> x = block.Values(_column);
        ReadOnlySpan<ushort> rows = block.Rows(_column);
        double gap = coefficients[0] * _scale;
        for (int k = 0; k < x.Length; k++)
        {
            int i = rows.IsEmpty ? k : rows[k];
            target[i] += gap * scale[i] * Indicator(x[k]);
        }
    }

    public override void Correlate(RowBlock block, ReadOnlySpan<double> r, Span<double> result)
    {
        ReadOnlySpan<float> x = block.Values(_column);
        ReadOnlySpan<ushort> rows = block.Rows(_column);
        double sum = 0;
        for (int k = 0; k < x.Length; k++)
            sum += r[rows.IsEmpty ? k : rows[k]] * Indicator(x[k]);
        result[0] += sum * _scale;
    }

    public override void Expand(Panel panel, int first, int count, Span<double> matrix)
    {
        ReadOnlySpan<float> x = panel.Block.Values(_column);
        foreach ((int entry, int start) in panel.Entries(_column, stackalloc (int, int)[Panel.MostRows + 1]))
            matrix[start] = Indicator(x[entry]) * _scale;
    }

    public override void Describe(ReadOnlySpan<double> coefficients, Shape shape)
    {
        DescribeCentered(coefficients[0], shape);
        shape.Removed += coefficients[0] * _scale * (_share - _shift);
    }

    private int Indicator(float x)
    {
        bool isSet = float.IsNaN(x) ? RepeatedValues.MarkedPlace(x) == _place : x == _value;
        return (isSet ? 1 : 0) - _shift;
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
