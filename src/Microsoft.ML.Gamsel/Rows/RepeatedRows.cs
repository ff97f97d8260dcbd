using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Microsoft.ML.Gamsel.Rows;

/// <summary>Counts how often each training row comes, and can merge equal rows into one with the sum of their weights.</summary>
/// <param name="columns">Those that rows must agree in.</param>
/// <param name="stratumOf">The class of a label, since one class may be copied and another not.</param>
internal sealed class RepeatedRows(int[] columns, Func<double, int> stratumOf)
{
    // Bounds the memory, at about 12 MB. Rows first seen later stay as they are, which leaves the loss the same.
    private const int MostRemembered = 1 << 18;

    private readonly Dictionary<ulong, Tally> _tallies = [];

    /// <summary>How often a row came, and with how much weight in all.</summary>
    public record struct Tally(int Stratum, int Count, double Weight);

    /// <summary>Of each different row.</summary>
    public Dictionary<ulong, Tally>.ValueCollection Tallies => _tallies.Values;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(RowBlock block)
    {
        if (block.IsValidation)
            return;
        ulong[] keys = RowKeys.Of(block, columns);
        for (int i = 0; i < keys.Length; i++)
        {
            if (_tallies.Count == MostRemembered && !_tallies.ContainsKey(keys[i]))
                continue;
            ref Tally tally = ref CollectionsMarshal.GetValueRefOrAddDefault(_tallies, keys[i], out _);
            tally = new Tally(stratumOf(block.Headers.Labels[i]), tally.Count + 1, tally.Weight + block.Headers.Weights[i]);
        }
    }

    /// <summary>One pass in which the first of each chosen set of equal rows stands for them all.</summary>
    public IEnumerable<RowBlock> Merge(IEnumerable<RowBlock> blocks, Func<Tally, bool> isChosen)
    {
        HashSet<ulong> seen = [];
        foreach (RowBlock block in blocks)
        {
            if (block.IsValidation)
            {
                yield return block;
                continue;
            }

            ulong[] keys = RowKeys.Of(block, columns);
            List<int> kept = [];
            for (int i = 0; i < keys.Length; i++)
            {
                bool isMerged = _tallies.TryGetValue(keys[i], out Tally tally) && isChosen(tally);
                if (isMerged)
                    block.Headers.Weights[i] = tally.Weight;
                if (!isMerged || seen.Add(keys[i]))
                    kept.Add(i);
            }

            if (kept.Count > 0)
                yield return block.Keep([.. kept]);
        }
    }
}
