namespace Microsoft.ML.Gamsel.Pipeline.Uncertainty;

/// <summary>Each feature's effects in the refits where it had one. The refits' paths are not kept.</summary>
internal sealed class RefitEffects(int features)
{
    private readonly List<RefitEffect>?[] _effects = new List<RefitEffect>?[features];

    public int Count { get; private set; }

    public IReadOnlyList<RefitEffect> this[int feature] => _effects[feature] ?? [];

    public void Add(FittedPath refit)
    {
        Count++;
        foreach (TermEffect term in refit.SelectedStep.Terms)
        {
            List<RefitEffect> effects = _effects[term.Feature] ??= [];
            effects.Add(new RefitEffect(refit.Features[term.Feature], term));
        }
    }
}

/// <summary>A term of one refit, with the range and levels that its feature had there.</summary>
internal readonly record struct RefitEffect(FeatureInfo Feature, TermEffect Effect)
{
    public double Evaluate(double x) => Effect.Evaluate(Feature, x);
}
