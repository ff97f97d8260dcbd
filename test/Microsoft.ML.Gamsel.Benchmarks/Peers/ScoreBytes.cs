using System.Runtime.InteropServices;

namespace Microsoft.ML.Gamsel.Benchmarks.Peers;

/// <summary>Scores as float32, which the scripts write and the cache keeps.</summary>
internal static class ScoreBytes
{
    public static double[] Decode(byte[] bytes) =>
        Array.ConvertAll(MemoryMarshal.Cast<byte, float>(bytes).ToArray(), score => (double)score);

    public static byte[] Encode(double[] scores) =>
        MemoryMarshal.AsBytes<float>(Array.ConvertAll(scores, score => (float)score)).ToArray();
}
