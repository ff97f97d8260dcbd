using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Methods.SpikeSlab;

/// <summary>
/// The prior of some coefficients that are not zero: a mixture of normal priors, over a grid of sizes and a few ways of
/// decaying with roughness. Each coefficient has an estimate z with independent noise of variance 1, so under a prior
/// variance v it is shrunk by v / (1 + v), and its log Bayes factor is (z^2 v / (1 + v) - log(1 + v)) / 2.
/// </summary>
internal sealed class Slab
{
    /// <summary>Neighbouring sizes differ by this factor, which changes a shrinkage too little to matter.</summary>
    public const double SizeStep = 3;

    /// <summary>
    /// At a roughness d the variance is (1 + (d - 1) / corner)^-power. These are a cubic spline's prior, that of a
    /// function with kinks, and that of a wave of a few periods with nothing finer.
    /// </summary>
    public static readonly (double Corner, double Power)[] Decays = [(1, 1), (1, 0.5), (100, 3)];

    private readonly int _sizes;
    private readonly int _count;

    // By coefficient and then candidate prior, so that the inner loops run along the candidates.
    private readonly double[] _shrinkage;
    private readonly double[] _logNormalizers;
    private readonly double[] _posterior;

    /// <param name="roughness">Each coefficient's, from 1.</param>
    /// <param name="decays">Whether to try all of <see cref="Decays"/>, and not the first alone.</param>
    /// <param name="least">The least size: the variance of a coefficient of roughness 1.</param>
    /// <param name="sizes">The number of sizes.</param>
    public Slab(ReadOnlySpan<double> roughness, bool decays, double least, int sizes)
    {
        _sizes = sizes;
        _count = sizes * (decays ? Decays.Length : 1);
        _shrinkage = new double[roughness.Length * _count];
        _logNormalizers = new double[_count];
        _posterior = new double[_count];
        for (int first = 0; first < _count; first += sizes)
        {
            (double corner, double power) = Decays[first / sizes];
            for (int k = 0; k < roughness.Length; k++)
            {
                double variance = least * Math.Pow(1 + (roughness[k] - 1) / corner, -power);
                for (int candidate = first; candidate < first + sizes; candidate++)
                {
                    _shrinkage[k * _count + candidate] = variance / (1 + variance);
                    _logNormalizers[candidate] -= Math.Log(1 + variance) / 2;
                    variance *= SizeStep;
                }
            }
        }
    }

    /// <summary>How many sizes reach from 1 to this variance.</summary>
    public static int SizesUpTo(double largest) => 1 + (int)Math.Ceiling(Math.Log(Math.Max(largest, 1), SizeStep));

    /// <summary>Takes in the estimates, for the calls that follow.</summary>
    /// <returns>The log Bayes factor against all coefficients being zero.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Weigh(ReadOnlySpan<double> z, Mixture sizes, Mixture decays)
    {
        ReadOnlySpan<double> logSizes = _sizes > 1 ? sizes.LogShares : [0];
        for (int first = 0; first < _count; first += _sizes)
        {
            double logDecay = _count > _sizes ? decays.LogShares[first / _sizes] : 0;
            for (int size = 0; size < logSizes.Length; size++)
                _posterior[first + size] = _logNormalizers[first + size] + logSizes[size] + logDecay;
        }

        for (int k = 0; k < z.Length; k++)
            VectorKernels.AddScaled(z[k] * z[k] / 2, _shrinkage.AsSpan(k * _count, _count), _posterior);
        return Discrete.Normalize(_posterior);
    }

    /// <summary>Draws a prior, counts it in the mixtures, and draws the coefficients.</summary>
    /// <returns>The sum of their squares, each over its prior variance.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Draw(ReadOnlySpan<double> z, Mixture sizes, Mixture decays, Random random, Span<double> coefficients)
    {
        int candidate = Discrete.Draw(_posterior, random);
        if (_sizes > 1)
            sizes.Count(candidate % _sizes);
        if (_count > _sizes)
            decays.Count(candidate / _sizes);
        double squares = 0;
        for (int k = 0; k < z.Length; k++)
        {
            double shrinkage = _shrinkage[k * _count + candidate];
            double root = Math.Sqrt(shrinkage);
            double standardized = root * z[k] + Normal.Sample(random, 0, 1);
            coefficients[k] = root * standardized;
            squares += standardized * standardized * (1 - shrinkage);
        }

        return squares;
    }

    /// <summary>The probability of the least size, whose effects are no larger than their standard errors.</summary>
    public double FaintShare()
    {
        double share = 0;
        for (int first = 0; first < _count && _sizes > 1; first += _sizes)
            share += _posterior[first];
        return share;
    }

    /// <summary>Writes each coefficient's expected shrinkage.</summary>
    public void WriteShrinkage(Span<double> result)
    {
        result.Clear();
        VectorKernels.AddProduct(_shrinkage, _posterior, result);
    }
}
