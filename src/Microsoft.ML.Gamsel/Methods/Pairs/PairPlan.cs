using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Plans;

namespace Microsoft.ML.Gamsel.Methods.Pairs;

/// <summary>Two features by their indexes, the lower first.</summary>
internal readonly record struct FeaturePair(int First, int Second)
{
    public static FeaturePair Of(int one, int other) => new(Math.Min(one, other), Math.Max(one, other));
}

/// <summary>Which pairs a fit must have, and which it may find.</summary>
internal sealed class PairPlan
{
    private const string Option = "MaximumNumberOfPairs";

    private readonly FeaturePlan _plan;
    private readonly BasisSet _bases;
    private readonly Dictionary<FeaturePair, int?> _named = [];
    private readonly HashSet<FeaturePair> _forbidden = [];

    /// <param name="most">How many pairs to search for, besides the named ones.</param>
    /// <param name="entries">The pairs that are named or forbidden.</param>
    /// <param name="plan">The features' own options.</param>
    /// <param name="bases">What was learned of them.</param>
    /// <param name="isExpanded">Whether a basis transformer expanded them.</param>
    /// <exception cref="ArgumentException">A pair cannot be fitted, or there are too many to search.</exception>
    public PairPlan(int most, IList<PairOptions> entries, FeaturePlan plan, BasisSet bases, bool isExpanded)
    {
        Most = most;
        _plan = plan;
        _bases = bases;
        HashSet<int> searched = [.. Enumerable.Range(0, bases.Inputs.Length).Where(j => !isExpanded && Obstacle(j) is null)];
        foreach ((int i, PairOptions entry) in entries.Index())
        {
            string path = $"Pairs[{i}]";
            int first = Find(entry.First!, path);
            if (entry.Second is null)
                searched.Remove(first);
            else
                Add(entry, first, Find(entry.Second, path), path);
        }

        Searched = [.. searched.Order()];
        Check.That(
            !(isExpanded && IsOn),
            most > 0 ? Option : "Pairs",
            "is set, but the features come from a basis transformer, which leaves out the values that a pair needs",
            "Give the trainer the features themselves.");
        Check.That(
            most == 0 || Searched.Length <= PairScreen.MostFeatures,
            Option,
            $"is set for {Searched.Length} features, and the limit for a search is {PairScreen.MostFeatures}",
            "Exclude some features, or leave it at 0 and name the pairs in Pairs.");
    }

    public int Most { get; }

    /// <summary>The features whose pairs may be found.</summary>
    public int[] Searched { get; }

    public IEnumerable<FeaturePair> Named => _named.Keys;

    public bool IsOn => Most > 0 || _named.Count > 0;

    /// <summary>Whether a search may find this pair of two of its features.</summary>
    public bool IsOpen(FeaturePair pair) => !_forbidden.Contains(pair) && !_named.ContainsKey(pair);

    /// <summary>Whether a pair must be a straight line along one of its features.</summary>
    public bool IsLinear(FeaturePair pair, int feature) =>
        _named.GetValueOrDefault(pair) == feature || (!_plan.Categorical[feature] && _plan.IsAtMostLinear(_plan[feature]));

    private void Add(PairOptions entry, int first, int second, string path)
    {
        var pair = FeaturePair.Of(first, second);
        Check.That(IsOpen(pair), path, $"is the second entry for '{entry.First}' and '{entry.Second}'", "Remove one.");
        if (entry.Exclude)
        {
            _forbidden.Add(pair);
            return;
        }

        foreach (int feature in (int[])[first, second])
        {
            if (Obstacle(feature) is { } obstacle)
                Check.That(false, path, $"names '{_bases.Inputs[feature].Name}', which {obstacle}", "Remove the pair.");
        }

        Check.That(
            !entry.VaryingCoefficient || _bases.Bases[first] is { Levels: null, Period: null },
            path,
            $"asks for a coefficient on '{entry.First}', which is categorical or cyclic",
            "Make First the number that the function of Second multiplies.");
        _named[pair] = entry.VaryingCoefficient ? first : null;
    }

    // Why a feature can be in no pair, if it cannot.
    private string? Obstacle(int feature)
    {
        FeatureBasis basis = _bases.Bases[feature];
        if (_plan[feature].Exclude)
            return "is excluded";
        if (_plan.IsRandomGroup(feature))
            return "has random effects, and takes other features in its RandomSlopes instead";
        if (_plan[feature].Monotonicity != Monotonicity.None)
            return "is monotone, as a pair would not be";
        return basis.Size == 0 && basis.Grid is null ? "has one value in all rows" : null;
    }

    private int Find(string name, string path)
    {
        int feature = Array.FindIndex(_bases.Inputs, input => input.Name == name);
        Check.That(
            feature >= 0,
            path,
            $"names the feature '{name}', which is not in the feature vector",
            $"Use one of: {Names.List(_bases.Inputs.Select(input => input.Name))}.");
        return feature;
    }
}
