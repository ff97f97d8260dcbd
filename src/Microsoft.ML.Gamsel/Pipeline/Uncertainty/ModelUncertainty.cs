using Microsoft.ML.Gamsel.Pipeline.Uncertainty;

namespace Microsoft.ML.Gamsel;

/// <summary>A model, and how its terms varied over refits on random halves of the rows. Immutable.</summary>
public sealed class ModelUncertainty
{
    internal ModelUncertainty(AdditiveModelParameters model, RefitEffects refits)
    {
        Model = model;
        NumberOfResamples = refits.Count;
        Terms = [.. model.Terms.Select((term, j) => new TermUncertainty(term, refits, j))];
        Pairs = [.. model.Pairs.Select((pair, k) => new PairUncertainty(pair, refits.OfPair(k), refits.Count))];
    }

    /// <summary>The fit to all rows, which is what the trainer's Fit gives.</summary>
    public AdditiveModelParameters Model { get; }

    /// <summary>The number of refits.</summary>
    public int NumberOfResamples { get; }

    /// <summary>One entry per term of <see cref="Model"/>, in the same order.</summary>
    public IReadOnlyList<TermUncertainty> Terms { get; }

    /// <summary>One entry per pair of <see cref="Model"/>, in the same order.</summary>
    public IReadOnlyList<PairUncertainty> Pairs { get; }
}

/// <summary>How one term varied over the refits. Immutable.</summary>
public sealed class TermUncertainty
{
    private readonly IReadOnlyList<RefitEffect> _effects;
    private readonly int _refits;
    private readonly int _timesOnlyInPairs;

    internal TermUncertainty(ShapeFunction shape, RefitEffects refits, int feature)
    {
        Shape = shape;
        _effects = refits[feature];
        _refits = refits.Count;
        _timesOnlyInPairs = refits.TimesOnlyInPairs(feature);
    }

    /// <summary>The term in the fit to all rows.</summary>
    public ShapeFunction Shape { get; }

    /// <summary>
    /// How often the term had a status. This measures the stability of the choice, and is not the probability that it
    /// is true.
    /// </summary>
    /// <param name="status">No effect, a line, a curve, levels, or an effect only in pairs.</param>
    /// <returns>The share of the refits, 0 to 1.</returns>
    public double Frequency(TermStatus status)
    {
        Check.Defined<TermStatus>(status, nameof(status));
        int count = status switch
        {
            TermStatus.Zero => _refits - _effects.Count - _timesOnlyInPairs,
            TermStatus.PairOnly => _timesOnlyInPairs,
            _ => _effects.Count(refit => refit.Effect.Status == status),
        };
        return (double)count / _refits;
    }

    /// <summary>
    /// The pointwise band: the effect, plus and minus the distance from it that <paramref name="level"/> of the refits
    /// stay within. It shows sampling noise, that of selection included. It does not show a bias that all refits share,
    /// such as a bend too sharp for the basis or an effect too weak ever to be selected.
    /// </summary>
    /// <param name="x">As for <see cref="ShapeFunction.Evaluate"/>.</param>
    /// <param name="level">
    /// Between 0 and 1. With fewer than level / (1 - level) refits, the band holds them all and is too narrow.
    /// </param>
    /// <returns>The ends of the band, on the link scale.</returns>
    public (double Lower, double Upper) Band(double x, double level = 0.95) =>
        RefitBand.Around(Shape.Evaluate(x), _effects.Select(refit => refit.Evaluate(x)), _refits, level);
}
