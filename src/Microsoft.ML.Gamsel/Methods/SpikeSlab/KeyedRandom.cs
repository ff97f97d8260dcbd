using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Methods.SpikeSlab;

/// <summary>
/// Random numbers that start afresh for each decision of a sweep. When rounding turns one decision, the later ones still
/// get the same numbers, so fits that differ only by rounding stay close.
/// </summary>
internal sealed class KeyedRandom(ulong seed) : Random
{
    private ulong _sweep = SplitMix.Hash(seed);
    private ulong _state;

    /// <summary>An independent source, for another chain.</summary>
    public KeyedRandom Fork()
    {
        NextSweep();
        return new KeyedRandom(~_sweep);
    }

    public void NextSweep() => _sweep = SplitMix.Hash(_sweep);

    /// <summary>Starts the numbers of one decision of this sweep.</summary>
    public void Start(int decision) => _state = SplitMix.Hash(_sweep + (ulong)decision);

    public override double NextDouble() => (SplitMix.Hash(_state++) >> 11) * (1.0 / (1L << 53));

    protected override double Sample() => NextDouble();
}
