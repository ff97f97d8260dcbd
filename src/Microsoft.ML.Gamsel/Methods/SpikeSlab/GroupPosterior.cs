using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Methods.SpikeSlab;

/// <summary>One group's means over the sweeps of one or more chains.</summary>
internal sealed class GroupPosterior(GroupSampler sampler)
{
    private readonly double[] _shrinkage = new double[sampler.Whitening.Size];
    private readonly double[] _mean = new double[sampler.Whitening.Size];
    private double _kept;
    private double _line;
    private double _rest;
    private double _clear;
    private double _clearRest;
    private int _sweeps;

    public int Group => sampler.Group;

    public GroupPrior Prior => sampler.Prior;

    public Whitening Whitening => sampler.Whitening;

    /// <summary>The probability that the group is not zero.</summary>
    public double Kept => Math.Clamp(_kept / _sweeps, 0, 1);

    /// <summary>The probability that its curves or levels are not zero.</summary>
    public double Rest => Math.Clamp(_rest / _sweeps, 0, Kept);

    /// <summary>
    /// The probability that the group matters. No data can tell a faint effect from none, so counting those would report
    /// the prior.
    /// </summary>
    public double Clear => Math.Clamp(_clear / _sweeps, 0, 1);

    /// <summary>The same of its curves or levels.</summary>
    public double ClearRest => Math.Clamp(_clearRest / _sweeps, 0, Clear);

    public double DegreesOfFreedom => _shrinkage.Sum() / _sweeps;

    /// <summary>The mean deviance between the posterior mean and the same without this group's curves or levels.</summary>
    public double RestDeviance => TensorPrimitives.SumOfSquares<double>(_mean.AsSpan(Whitening.Lines)) / _sweeps / _sweeps;

    /// <summary>Takes in the sampler's last weighing.</summary>
    public void AddSweep()
    {
        _sweeps++;
        _kept += sampler.KeptProbability;
        _line += sampler.LineProbability;
        _rest += sampler.RestProbability;
        (double clear, double clearRest) = sampler.WeighClearEffects();
        _clear += clear;
        _clearRest += clearRest;
        sampler.AddExpectations(_shrinkage, _mean);
    }

    /// <summary>Takes in another chain.</summary>
    public void Add(GroupPosterior other)
    {
        _sweeps += other._sweeps;
        _kept += other._kept;
        _line += other._line;
        _rest += other._rest;
        _clear += other._clear;
        _clearRest += other._clearRest;
        VectorKernels.AddScaled(1, other._shrinkage, _shrinkage);
        VectorKernels.AddScaled(1, other._mean, _mean);
    }

    /// <summary>Writes the posterior mean in the design's columns.</summary>
    public void WriteMean(Span<double> beta)
    {
        Whitening.ToColumns(_mean, beta);
        TensorPrimitives.Divide(beta, _sweeps, beta);
    }

    /// <summary>The ridge that shrinks as the posterior does, with the chance of being zero counted as shrinkage.</summary>
    public double[] Ridge() => Whitening.RidgeFor([.. _shrinkage.Select(sum => sum / _sweeps)]);

    /// <summary>The ridge that shrinks as the posterior does where the line, or the rest, is not zero.</summary>
    public double[] RidgeIfKept() => Whitening.RidgeFor(
        [.. _shrinkage.Select((sum, k) => sum / Math.Max(k < Whitening.Lines ? _line : _rest, double.Epsilon))]);
}
