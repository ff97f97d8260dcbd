namespace Microsoft.ML.Gamsel.Numerics;

/// <summary>The SplitMix64 finalizer: a hash that is the same in every process, unlike <see cref="HashCode"/>.</summary>
internal static class SplitMix
{
    public static ulong Hash(ulong value)
    {
        value += 0x9E37_79B9_7F4A_7C15;
        value = (value ^ (value >> 30)) * 0xBF58_476D_1CE4_E5B9;
        value = (value ^ (value >> 27)) * 0x94D0_49BB_1331_11EB;
        return value ^ (value >> 31);
    }
}
