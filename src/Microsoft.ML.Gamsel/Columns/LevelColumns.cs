using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Columns;

/// <summary>
/// A categorical feature's indicators, from a column of level codes. All levels share one scale, which gives the average
/// column a variance of 1, so a penalty on the coefficients shrinks a rare level more than a common one.
/// </summary>
internal sealed class LevelColumns : ColumnGroup, IIndicators
{
    // Keeps the scale finite when one level has nearly all of the weight.
    private const double LeastVariance = 1e-12;

    private readonly int _column;
    private readonly bool _hasMissing;
    private readonly double[] _shares;

    public LevelColumns(int column, FeatureBasis basis)
    {
        _column = column;
        _hasMissing = basis.MissingShare > 0;
        _shares = basis.MissingShare > 0 ? [.. basis.Levels!.Shares, basis.MissingShare] : basis.Levels!.Shares;
        double totalVariance = 1 - TensorPrimitives.SumOfSquares<double>(_shares);
        Scale = Math.Sqrt((Size - 1) / Math.Max(totalVariance, LeastVariance));
    }

    public override int Size => _shares.Length;

    // One level's worth belongs to the bias.
    public override int Dimension => Size - 1;

    public override IIndicators Indicators => this;

    public double Scale { get; }

    public ReadOnlySpan<float> Codes(RowBlock block) => block.Values(_column);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddProduct(
        RowBlock block, ReadOnlySpan<double> coefficients, ReadOnlySpan<double> scale, Span<double> target)
    {
        // As in the saved model, a level that training did not see has the average effect.
        double unseen = block.IsValidation ? TensorPrimitives.Dot(coefficients, _shares.AsSpan(0, coefficients.Length)) : 0;
        LevelKernels.Add(Codes(block), coefficients, unseen, Scale, scale, target);
    }

    public override void Correlate(RowBlock block, ReadOnlySpan<double> r, Span<double> result) =>
        LevelKernels.Sum(Codes(block), r, Scale, result);

    public override void Describe(ReadOnlySpan<double> coefficients, Shape shape)
    {
        double mean = Scale * TensorPrimitives.Dot(coefficients, _shares);
        var effects = new double[Size];
        for (int level = 0; level < Size; level++)
        {
            effects[level] = Scale * coefficients[level] - mean;
            shape.MeanSquare += _shares[level] * effects[level] * effects[level];
        }

        shape.Removed += mean;
        shape.Levels = _hasMissing ? effects[..^1] : effects;
        shape.Missing = _hasMissing ? effects[^1] : 0;
    }
}
