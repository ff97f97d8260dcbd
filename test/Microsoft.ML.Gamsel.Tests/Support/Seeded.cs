using CsCheck;

namespace Microsoft.ML.Gamsel.Tests.Support;

internal static class Seeded
{
    /// <summary>Checks a property on the same cases in every run. CsCheck's own seed fixes only its first case.</summary>
    public static void Check<T>(this Gen<T> generator, int cases, Action<T> property)
    {
        for (uint i = 1; i <= cases; i++)
            generator.Sample(property, seed: new PCG(i, i * 0x9E37_79B9_7F4A_7C15).ToString(), iter: 1, threads: 1);
    }
}
