using Microsoft.ML.Gamsel.Pipeline.Uncertainty;

namespace Microsoft.ML.Gamsel;

/// <summary>How one pair varied over the refits. Immutable.</summary>
public sealed class PairUncertainty
{
    private readonly IReadOnlyList<RefitPair> _effects;
    private readonly int _refits;

    internal PairUncertainty(PairFunction pair, IReadOnlyList<RefitPair> effects, int refits)
    {
        Pair = pair;
        _effects = effects;
        _refits = refits;
    }

    /// <summary>The pair in the fit to all rows.</summary>
    public PairFunction Pair { get; }

    /// <summary>
    /// The share of the refits that kept the pair, 0 to 1. This measures the stability of the choice, and is not the
    /// probability that it is true.
    /// </summary>
    public double Frequency => (double)_effects.Count / _refits;

    /// <summary>The pointwise band, with the meaning of <see cref="TermUncertainty.Band"/>.</summary>
    /// <param name="first">As for <see cref="PairFunction.Evaluate"/>.</param>
    /// <param name="second">The same, of the second feature.</param>
    /// <param name="level">Between 0 and 1.</param>
    /// <returns>The ends of the band, on the link scale.</returns>
    public (double Lower, double Upper) Band(double first, double second, double level = 0.95) =>
        RefitBand.Around(Pair.Evaluate(first, second), _effects.Select(refit => refit.Evaluate(first, second)), _refits, level);
}
