using Microsoft.ML.Gamsel.Pipeline.Reading;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>What the trainer that follows a table says of its columns.</summary>
/// <param name="Columns">Its label, weight, offset and row group.</param>
/// <param name="Named">The features that its options name.</param>
/// <param name="Categorical">The entries of those that it makes levels of.</param>
internal sealed record TrainerColumns(InputColumns Columns, HashSet<string> Named, List<FeatureOptions> Categorical)
{
    public static TrainerColumns Of(InputColumns columns, AdditiveTrainerOptions options)
    {
        List<string?> named = [];
        List<FeatureOptions> categorical = [];
        foreach (FeatureOptions own in options.Features)
        {
            named.AddRange([own.Name, .. own.RandomSlopes ?? []]);
            if (own.Categorical || own.IsRandom)
                categorical.Add(own);
        }

        foreach (PairOptions pair in options.Pairs)
            named.AddRange([pair.First, pair.Second]);
        named.RemoveAll(name => name is null);
        return new TrainerColumns(columns, new HashSet<string>(named!), categorical);
    }

    /// <param name="name">A feature's.</param>
    /// <param name="slot">Its slot, once that is known.</param>
    public bool MakesLevels(string name, int? slot = null) =>
        Categorical.Exists(own => own.Name == name || (slot is not null && own.Index == slot));
}
