using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using static Microsoft.ML.Gamsel.Methods.SpikeSlab.SharedPrior;

namespace Microsoft.ML.Gamsel.Methods.SpikeSlab;

/// <summary>
/// Draws one group given the others. Its coefficients are integrated out, so its state, its smoothness and then the
/// coefficients come together and exactly.
/// </summary>
internal sealed class GroupSampler
{
    // The states. The rest of a group is its curves, or its levels.
    private const int Zero = 0, Line = 1, Rest = 2, Both = 3;
    private const double Never = double.NegativeInfinity;

    private readonly Slab? _line;
    private readonly Slab? _rest;

    // The log probabilities that a group with a curve has a line too, and that it has none.
    private readonly double _logWithLine;
    private readonly double _logWithoutLine;
    private readonly double[] _states = new double[4];
    private readonly double[] _z;
    private readonly double[] _theta;
    private double _noise;
    private int _state;

    /// <param name="group">Its index.</param>
    /// <param name="whitening">Its coordinates.</param>
    /// <param name="prior">Its own part of the prior.</param>
    /// <param name="sizes">The number of prior variances in a slab.</param>
    public GroupSampler(int group, Whitening whitening, GroupPrior prior, int sizes)
    {
        Group = group;
        Whitening = whitening;
        Prior = prior;
        _z = new double[whitening.Size];
        _theta = new double[whitening.Size];
        double withLine = 0;
        if (whitening.Lines > 0)
        {
            withLine = prior.IsKept ? 1 : 0.5;
            _line = prior.IsKept
                ? new Slab([1], decays: false, least: Math.Pow(Slab.SizeStep, sizes), sizes: 1)
                : new Slab([1], decays: false, least: 1, sizes);
        }

        _logWithLine = Math.Log(withLine);
        _logWithoutLine = Math.Log(1 - withLine);
        if (whitening.Information.Length == 0)
            return;

        // Many like coefficients can be detected together when each is well under its noise.
        double largest = TensorPrimitives.Max<double>(whitening.Information);
        double least = largest / TensorPrimitives.Norm<double>(whitening.Information);
        double[] roughness = Array.ConvertAll(whitening.Information, information => largest / information);
        _rest = new Slab(roughness, decays: _line is not null, least, sizes);
    }

    public int Group { get; }

    public Whitening Whitening { get; }

    public GroupPrior Prior { get; }

    /// <summary>How many coordinates the last draw took from a slab.</summary>
    public int DrawnCount => (_state is Line or Both ? 1 : 0) + (_state is Rest or Both ? Whitening.Information.Length : 0);

    /// <summary>Given the other groups at the last <see cref="Weigh"/>, as are the next two.</summary>
    public double KeptProbability => 1 - _states[Zero];

    public double LineProbability => _states[Line] + _states[Both];

    public double RestProbability => _states[Rest] + _states[Both];

    private bool IsSelected => !Prior.IsKept || Whitening.Size == 0;

    private bool MayBeEither => _line is not null && _rest is not null && !Prior.KeepsRest;

    /// <summary>Takes in the other groups, for the calls that follow.</summary>
    /// <param name="beta">This group's coefficients.</param>
    /// <param name="gradient">Minus the gradient there.</param>
    /// <param name="noiseVariance">Of an estimate from independent rows.</param>
    /// <param name="shared">The shared part of the prior.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Weigh(ReadOnlySpan<double> beta, ReadOnlySpan<double> gradient, double noiseVariance, SharedPrior shared)
    {
        _noise = Math.Sqrt(noiseVariance * Prior.DesignEffect);
        Whitening.Estimate(beta, gradient, _z);
        double perNoise = 1 / _noise;
        foreach (ref double z in _z.AsSpan())
            z *= perNoise;
        double line = _line?.Weigh(_z.AsSpan(0, 1), shared.LineSizes, shared.Decays) ?? Never;
        double rest = _rest?.Weigh(_z.AsSpan(Whitening.Lines), shared.RestSizes, shared.Decays) ?? Never;

        double straight = MayBeEither ? shared.Curved.LogShares[No] : _rest is null ? 0 : Never;
        double curved = MayBeEither ? shared.Curved.LogShares[Yes] : 0;
        _states[Zero] = IsSelected ? shared.Kept.LogShares[No] - shared.Kept.LogShares[Yes] - Prior.LogOdds : Never;
        _states[Line] = straight + line;
        _states[Rest] = curved + _logWithoutLine + rest;
        _states[Both] = curved + _logWithLine + line + rest;
        Discrete.Normalize(_states);
    }

    /// <summary>Writes new coefficients, and counts the draw in the shared prior.</summary>
    /// <returns>The sum of their squares over their prior variances.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Draw(SharedPrior shared, Random random, Span<double> beta)
    {
        _state = Discrete.Draw(_states, random);
        if (IsSelected)
            shared.Kept.Count(_state == Zero ? No : Yes);
        if (MayBeEither && _state != Zero)
            shared.Curved.Count(_state == Line ? No : Yes);

        int lines = Whitening.Lines;
        double squares = 0;
        Array.Clear(_theta);
        if (_state is Line or Both)
            squares += _line!.Draw(_z.AsSpan(0, 1), shared.LineSizes, shared.Decays, random, _theta.AsSpan(0, 1));
        if (_state is Rest or Both)
            squares += _rest!.Draw(_z.AsSpan(lines), shared.RestSizes, shared.Decays, random, _theta.AsSpan(lines));
        foreach (ref double theta in _theta.AsSpan())
            theta *= _noise;
        Whitening.ToColumns(_theta, beta);
        return squares;
    }

    /// <summary>The probabilities that the group, and that its rest, is more than faint.</summary>
    public (double OfGroup, double OfRest) WeighClearEffects()
    {
        double faintLine = _line?.FaintShare() ?? 1;
        double faintRest = Prior.KeepsRest ? 0 : _rest?.FaintShare() ?? 1;
        double faint = _states[Line] * faintLine + _states[Rest] * faintRest + _states[Both] * faintLine * faintRest;
        return (KeptProbability - (Prior.IsKept ? 0 : faint), RestProbability * (1 - faintRest));
    }

    /// <summary>Adds each coordinate's expected shrinkage and value, which vary far less than the draws do.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddExpectations(Span<double> shrinkage, Span<double> mean)
    {
        int lines = Whitening.Lines;
        _line?.WriteShrinkage(_theta.AsSpan(0, 1));
        _rest?.WriteShrinkage(_theta.AsSpan(lines));
        for (int k = 0; k < _theta.Length; k++)
        {
            double expected = _theta[k] * (k < lines ? LineProbability : RestProbability);
            shrinkage[k] += expected;
            mean[k] += expected * _z[k] * _noise;
        }
    }
}
