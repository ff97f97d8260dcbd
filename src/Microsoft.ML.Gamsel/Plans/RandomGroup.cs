using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Plans;

/// <summary>The feature whose levels are a sample of groups, and the features that have a slope for each of them.</summary>
internal sealed record RandomGroup(int Feature, int[] Slopes)
{
    /// <summary>The option's name in messages.</summary>
    public const string Option = nameof(FeatureOptions.RandomIntercept);

    // The covariance has a parameter for every two effects, and more than these cannot be told apart in practice.
    private const int MostSlopes = 8;

    /// <summary>Refuses what one feature's settings cannot mean together.</summary>
    public static void Validate(FeatureOptions own, string path)
    {
        if (!own.IsRandom)
            return;
        Check.That(!own.Exclude, path, "sets both Exclude and random effects", "Choose one.");
        string[] slopes = own.RandomSlopes ?? [];
        Check.That(
            slopes.Length <= MostSlopes && !slopes.Contains(null) && slopes.Distinct().Count() == slopes.Length,
            $"{path}.{nameof(own.RandomSlopes)}",
            "is too long, or holds a null or a name twice",
            $"Name at most {MostSlopes} different features.");
    }

    /// <returns>Null if no feature is random.</returns>
    /// <param name="features">Each feature's options.</param>
    /// <param name="inputs">The features.</param>
    /// <param name="find">Gives the index of a name.</param>
    public static RandomGroup? Of(FeatureOptions[] features, FeatureSlots[] inputs, Func<string, int> find)
    {
        int[] random = [.. Enumerable.Range(0, features.Length).Where(j => features[j].IsRandom)];
        Check.That(
            random.Length <= 1,
            Option,
            $"is set for more than one feature ({Names.List(random.Select(j => inputs[j].Name))})",
            "Keep it for the one with the most levels, and leave the others as categorical features.");
        if (random is not [int feature])
            return null;

        int[] slopes = Array.ConvertAll(features[feature].RandomSlopes ?? [], name => find(name));
        foreach (int j in slopes)
        {
            bool isPlain = inputs[j].OneHotSlots == 0
                && features[j] is { Categorical: false, IsRandom: false, Exclude: false, FinitePeriod: null }
                && features[j].Monotonicity == Monotonicity.None;
            Check.That(
                isPlain,
                nameof(FeatureOptions.RandomSlopes),
                $"names '{inputs[j].Name}', which is categorical, cyclic, monotone or excluded",
                "Name only plain numbers.");
        }

        return new RandomGroup(feature, slopes);
    }

    /// <summary>Makes the groups the row groups, unless there are any, so that the checks know of them.</summary>
    /// <param name="block">As it was read.</param>
    public RowBlock Mark(RowBlock block)
    {
        if (block.IsValidation || block.Headers.Groups is not null)
            return block;
        ReadOnlySpan<float> levels = block.Values(Feature);
        var hashes = new uint[block.Count];
        for (int i = 0; i < hashes.Length; i++)
        {
            uint level = BitConverter.SingleToUInt32Bits(levels[i] + 0f);
            hashes[i] = float.IsNaN(levels[i]) ? block.Headers.Draws[i] : (uint)SplitMix.Hash(level);
        }

        return block.With(block.Headers with { Groups = hashes });
    }
}
