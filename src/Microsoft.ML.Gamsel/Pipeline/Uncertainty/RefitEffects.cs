namespace Microsoft.ML.Gamsel.Pipeline.Uncertainty;

/// <summary>
/// The effects of a model's features and pairs in the refits where they had one. The refits' paths are not kept.
/// </summary>
internal sealed class RefitEffects(FittedPath model)
{
    private readonly List<RefitEffect>?[] _effects = new List<RefitEffect>?[model.Features.Length];
    private readonly int[] _timesOnlyInPairs = new int[model.Features.Length];
    private readonly List<RefitPair>[] _pairs = [.. (model.Pairs ?? []).Select(_ => new List<RefitPair>())];

    public int Count { get; private set; }

    public IReadOnlyList<RefitEffect> this[int feature] => _effects[feature] ?? [];

    public int TimesOnlyInPairs(int feature) => _timesOnlyInPairs[feature];

    /// <summary>The refits of the model's pair at an index.</summary>
    public IReadOnlyList<RefitPair> OfPair(int index) => _pairs[index];

    public void Add(FittedPath refit)
    {
        Count++;
        foreach (TermEffect term in refit.SelectedStep.Terms)
        {
            List<RefitEffect> effects = _effects[term.Feature] ??= [];
            effects.Add(new RefitEffect(refit.Features[term.Feature], term));
        }

        foreach (int feature in refit.PairedFeatures().Except(refit.SelectedStep.Terms.Select(term => term.Feature)))
            _timesOnlyInPairs[feature]++;
        foreach ((PairEffect pair, List<RefitPair> refits) in (model.Pairs ?? []).Zip(_pairs))
        {
            if (refit.Pairs?.FirstOrDefault(other => FeaturesOf(other) == FeaturesOf(pair)) is { } same)
                refits.Add(new RefitPair(refit.Features, same with { Coverage = null }));
        }
    }

    private static (int First, int Second) FeaturesOf(PairEffect pair) => (pair.First.Feature, pair.Second.Feature);
}

/// <summary>A term of one refit, with the range and levels that its feature had there.</summary>
internal readonly record struct RefitEffect(FeatureInfo Feature, TermEffect Effect)
{
    public double Evaluate(double x) => Effect.Evaluate(Feature, x);
}

/// <summary>A pair of one refit, with the levels that the features had there.</summary>
internal readonly record struct RefitPair(FeatureInfo[] Features, PairEffect Effect)
{
    public double Evaluate(double first, double second) => Effect.Evaluate(Features, first, second);
}
