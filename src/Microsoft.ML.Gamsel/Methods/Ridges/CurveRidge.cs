using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Methods.Ridges;

/// <summary>
/// A penalized spline, in directions that are orthogonal under the Hessian and under the roughness, so that any ridge only
/// rescales them. The curves are first made orthogonal to the line.
/// </summary>
internal sealed class CurveRidge : RidgeFit
{
    // A direction with less than this share of a full column's curvature has no rows in this fit.
    private const double Unsupported = 1e-9;

    // An eigenvalue under this share of the largest is rounding.
    private const double LeastEigenvalue = 1e-14;

    private readonly double[] _hessian;
    private readonly double[] _roughness;
    private readonly int _firstCurve;
    private readonly double _lineRidge;

    // The directions of roughness 1, one after another, and their curvatures.
    private readonly double[] _directions;
    private readonly double[] _curvatures;
    private readonly double[] _rotated;

    /// <param name="hessian">By rows, with the bias profiled out.</param>
    /// <param name="roughness">Each column's multiple of the ridge.</param>
    /// <param name="lineRidge">The first column's own ridge, if that is a line.</param>
    /// <param name="fullCurvature">That of an orthonormal column.</param>
    public CurveRidge(double[] hessian, double[] roughness, double? lineRidge, double fullCurvature)
    {
        _hessian = hessian;
        _roughness = roughness;
        _firstCurve = lineRidge is null ? 0 : 1;
        _lineRidge = lineRidge is double given && hessian[0] > Unsupported * fullCurvature ? given : double.PositiveInfinity;
        (double Curvature, double[] Direction)[] kept = [.. Directions()
            .Where(each => each.Curvature > Unsupported * fullCurvature * TensorPrimitives.SumOfSquares<double>(each.Direction))];
        _directions = [.. kept.SelectMany(each => each.Direction)];
        _curvatures = Array.ConvertAll(kept, each => each.Curvature);
        _rotated = new double[kept.Length];
    }

    protected override double TotalCurvature => _curvatures.Sum();

    private int Size => _roughness.Length;

    private bool FitsLine => double.IsFinite(_lineRidge);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Gain(ReadOnlySpan<double> z, double ridge)
    {
        double gain = FitsLine ? GainAlong(z[0], _hessian[0], _lineRidge) : 0;
        ReadOnlySpan<double> rotated = Rotate(z);
        for (int k = 0; k < rotated.Length; k++)
            gain += GainAlong(rotated[k], _curvatures[k], ridge);
        return gain;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Solve(ReadOnlySpan<double> z, double ridge, Span<double> result)
    {
        result.Clear();
        result[0] = FitsLine ? z[0] / (_hessian[0] + _lineRidge) : 0;
        ReadOnlySpan<double> rotated = Rotate(z);
        for (int k = 0; k < rotated.Length; k++)
            VectorKernels.AddScaled(rotated[k] / (_curvatures[k] + ridge), _directions.AsSpan(k * Size, Size), result);
    }

    public override void AddProduct(ReadOnlySpan<double> vector, Span<double> result) =>
        VectorKernels.AddProduct(_hessian, vector, result);

    public override double Penalty(ReadOnlySpan<double> beta, double ridge)
    {
        double sum = FitsLine ? _lineRidge * beta[0] * beta[0] : 0;
        for (int k = _firstCurve; k < beta.Length; k++)
            sum += ridge * _roughness[k] * beta[k] * beta[k];
        return sum / 2;
    }

    public override double Trace(double ridge)
    {
        double trace = 0;
        foreach (double curvature in _curvatures)
            trace += curvature / (curvature + ridge);
        return trace;
    }

    public override double NoiseGain(double ridge)
    {
        double trace = 0;
        foreach (double curvature in _curvatures)
        {
            double shrinkage = curvature / (curvature + ridge);
            trace += shrinkage * (2 - shrinkage);
        }

        return trace;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double GainAlong(double z, double curvature, double ridge)
    {
        double inverse = 1 / (curvature + ridge);
        return z * z * inverse * (1 - curvature * inverse / 2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<double> Rotate(ReadOnlySpan<double> z)
    {
        if (z.Length <= _firstCurve)
            return [];
        _rotated.AsSpan().Clear();
        VectorKernels.AddProduct(_directions, z, _rotated);
        return _rotated;
    }

    private IEnumerable<(double Curvature, double[] Direction)> Directions()
    {
        int curves = Size - _firstCurve;
        if (curves == 0)
            yield break;

        // How much of each column the line explains.
        double[] tilts = Array.ConvertAll(_hessian[..Size], entry => FitsLine ? entry / (_hessian[0] + _lineRidge) : 0);
        double[] scales = Array.ConvertAll(_roughness, roughness => 1 / Math.Sqrt(roughness));
        var scaled = new double[curves * curves];
        int at = 0;
        for (int i = _firstCurve; i < Size; i++)
        {
            for (int j = _firstCurve; j < Size; j++)
                scaled[at++] = (_hessian[i * Size + j] - tilts[i] * _hessian[j]) * scales[i] * scales[j];
        }

        (double[] values, double[] vectors) = SymmetricEigen.Of(scaled, curves);
        for (int k = 0; k < curves; k++)
        {
            var direction = new double[Size];
            ReadOnlySpan<double> vector = vectors.AsSpan(k * curves, curves);
            TensorPrimitives.Multiply(vector, scales.AsSpan(_firstCurve), direction.AsSpan(_firstCurve));
            direction[0] -= TensorPrimitives.Dot<double>(tilts, direction);
            if (values[k] > LeastEigenvalue * values[^1])
                yield return (values[k], direction);
        }
    }
}
