namespace Microsoft.ML.Gamsel.Pipeline.Uncertainty;

/// <summary>Each feature's effects in the refits where it had one. The refits' paths are not kept.</summary>
internal sealed class RefitEffects(int features)
{
    private readonly List<(FeatureInfo Feature, TermEffect Effect)>?[] _effects = new List<(FeatureInfo, TermEffect)>?[features];

    public int Count { get; private set; }

    public IReadOnlyList<(FeatureInfo Feature, TermEffect Effect)> this[int feature] => _effects[feature] ?? [];

    public void Add(FittedPath refit)
    {
        Count++;
        foreach (TermEffect term in refit.Steps[refit.SelectedIndex].Terms)
            (_effects[term.Feature] ??= []).Add((refit.Features[term.Feature], term));
    }
}
