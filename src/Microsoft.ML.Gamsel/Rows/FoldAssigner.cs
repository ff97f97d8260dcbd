using System.Runtime.InteropServices;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Rows;

/// <summary>
/// Deals rows into folds as they stream by. Each stratum has its own deck of the folds, reshuffled when it runs out, so
/// folds are even in every class however the rows are sorted.
/// </summary>
internal sealed class FoldAssigner(int folds, int seed)
{
    // Groups past this many get their fold from a hash, which is then even enough and takes no memory.
    private const int MostRememberedGroups = 1 << 16;

    private readonly Random _random = new(seed);
    private readonly List<(short[] Cards, int Dealt)> _decks = [];
    private readonly Dictionary<ulong, short> _groups = [];

    public short Next(int stratum)
    {
        while (_decks.Count <= stratum)
            _decks.Add(([.. Enumerable.Range(0, folds).Select(fold => (short)fold)], 0));
        ref (short[] Cards, int Dealt) deck = ref CollectionsMarshal.AsSpan(_decks)[stratum];
        if (deck.Dealt == 0)
            _random.Shuffle(deck.Cards);
        short fold = deck.Cards[deck.Dealt];
        deck.Dealt = (deck.Dealt + 1) % folds;
        return fold;
    }

    /// <summary>The fold of a group, which is dealt when its first row comes.</summary>
    public short Next(int stratum, ulong group)
    {
        if (_groups.TryGetValue(group, out short fold))
            return fold;
        if (_groups.Count >= MostRememberedGroups)
            return (short)(SplitMix.Hash(group + (ulong)seed) % (ulong)folds);

        fold = Next(stratum);
        _groups[group] = fold;
        return fold;
    }
}
