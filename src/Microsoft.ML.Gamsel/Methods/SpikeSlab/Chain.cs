using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Losses;

namespace Microsoft.ML.Gamsel.Methods.SpikeSlab;

/// <summary>All that the chains on one quadratic model share.</summary>
/// <param name="Model">With its gradient at the start. A chain moves it.</param>
/// <param name="Start">The point that the model was taken at, which chains leave as it is.</param>
/// <param name="Samplers">One for each working group.</param>
/// <param name="Unsampled">How many more groups the prior counts, which stay at zero.</param>
/// <param name="Sizes">The number of prior variances in a slab.</param>
/// <param name="Noise">The noise.</param>
/// <param name="CheckAlive">Throws when the fit is cancelled.</param>
internal sealed record Target(
    QuadraticModel Model, Iterate Start, GroupSampler[] Samplers, int Unsampled, int Sizes, Noise Noise, Action CheckAlive);

/// <summary>A Gibbs sampler on a quadratic model of the loss. It never looks at a row unless the model does.</summary>
internal sealed class Chain
{
    // The tracked deviance is a difference, and this share of the largest so far is its rounding.
    private const double Rounding = 1e-13;
    private const int GroupsBetweenChecks = 16;

    private readonly Target _target;
    private readonly WorkingSet _set;
    private readonly SharedPrior _shared;
    private readonly KeyedRandom _random;
    private readonly double[] _gradient;
    private readonly double[] _next;
    private readonly double[] _change;
    private double _dispersion;
    private double _deviance;
    private double _largestDeviance;

    public Chain(Target target, KeyedRandom random)
    {
        _target = target;
        _set = target.Start.Set;
        _random = random;
        _shared = new SharedPrior(target.Sizes);
        Beta = [.. target.Start.Beta];
        Posteriors = Array.ConvertAll(target.Samplers, sampler => new GroupPosterior(sampler));
        int widest = _set.Groups.Select(_set.Width).DefaultIfEmpty().Max();
        _gradient = new double[widest];
        _next = new double[widest];
        _change = new double[widest];
        _dispersion = target.Noise.Dispersion;
        _deviance = target.Noise.Deviance ?? 0;
        _largestDeviance = _deviance;

        // In a wide table even odds would let every sampled group in at the first sweep.
        int active = _set.Groups.Count(group => !target.Start.IsZero(group));
        _shared.Kept.Count(SharedPrior.Yes, active);
        _shared.Kept.Count(SharedPrior.No, target.Samplers.Length - active + target.Unsampled);
        _shared.Kept.Draw(random, decision: 0);
    }

    /// <summary>The current draw, over all of the design's columns.</summary>
    public double[] Beta { get; }

    /// <summary>In the order of the samplers.</summary>
    public GroupPosterior[] Posteriors { get; }

    /// <summary>Puts the chain, and the model with it, at another point.</summary>
    public void MoveTo(double[] beta)
    {
        foreach (int group in _set.Groups)
        {
            _target.Model.Gradient(group, _gradient.AsSpan(0, _set.Width(group)));
            Move(group, _set.Of(beta, group));
        }

        _largestDeviance = Math.Max(_largestDeviance, _deviance);
    }

    /// <summary>Draws every group once, then the dispersion and the shared prior.</summary>
    /// <param name="counts">Whether the sweep goes into <see cref="Posteriors"/>.</param>
    /// <param name="backwards">Whether the groups go in falling order.</param>
    /// <param name="heat">Multiplies the noise, for sweeps that do not count.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sweep(bool counts, bool backwards = false, double heat = 1)
    {
        GroupSampler[] samplers = _target.Samplers;
        _random.NextSweep();
        double priorSquares = 0;
        int drawn = 0;
        for (int turn = 0; turn < samplers.Length; turn++)
        {
            if (turn % GroupsBetweenChecks == 0)
                _target.CheckAlive();
            int i = backwards ? samplers.Length - 1 - turn : turn;
            GroupSampler sampler = samplers[i];
            Span<double> beta = _set.Of(Beta, sampler.Group);
            Span<double> gradient = _gradient.AsSpan(0, beta.Length);
            Span<double> next = _next.AsSpan(0, beta.Length);
            _target.Model.Gradient(sampler.Group, gradient);
            sampler.Weigh(beta, gradient, heat * _dispersion / _target.Noise.Rows, _shared);
            if (counts)
                Posteriors[i].AddSweep();
            _random.Start(sampler.Group);
            priorSquares += sampler.Draw(_shared, _random, next);
            drawn += sampler.DrawnCount;
            Move(sampler.Group, next);
        }

        if (_target.Noise.Deviance is not null)
            DrawDispersion(priorSquares, drawn);
        _shared.Kept.Count(SharedPrior.No, _target.Unsampled);
        _shared.Draw(_random);
    }

    // The gradient's buffer holds that of this group before the move.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(int group, ReadOnlySpan<double> next)
    {
        Span<double> beta = _set.Of(Beta, group);
        if (next.SequenceEqual(beta))
            return;
        Span<double> change = _change.AsSpan(0, beta.Length);
        Span<double> gradient = _gradient.AsSpan(0, beta.Length);
        TensorPrimitives.Subtract(next, beta, change);
        next.CopyTo(beta);
        _target.Model.Move(group, change);
        if (_target.Noise.Deviance is null)
            return;

        // A quadratic falls by the move times the mean of its gradients at the two ends. The deviance is twice the loss.
        _deviance -= TensorPrimitives.Dot<double>(change, gradient);
        _target.Model.Gradient(group, gradient);
        _deviance -= TensorPrimitives.Dot<double>(change, gradient);
    }

    // Under Jeffreys's prior. The slabs are in units of the dispersion, so their draws count as rows. The bias takes one.
    private void DrawDispersion(double priorSquares, int drawn)
    {
        double rows = _target.Noise.Rows;
        double squares = rows * Math.Max(_deviance, Rounding * _largestDeviance) + _dispersion * priorSquares;
        _random.Start(int.MaxValue);
        _dispersion = squares / Gamma.Sample(_random, (Math.Max(rows - 1, 1) + drawn) / 2, rate: 0.5);
    }
}
