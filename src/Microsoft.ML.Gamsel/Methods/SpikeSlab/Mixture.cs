using MathNet.Numerics.Distributions;

namespace Microsoft.ML.Gamsel.Methods.SpikeSlab;

/// <summary>How common each of a few cases is among the groups, under a symmetric Dirichlet prior.</summary>
/// <param name="cases">Their number.</param>
/// <param name="concentration">The prior is worth this many groups of each case.</param>
internal sealed class Mixture(int cases, double concentration)
{
    private readonly double[] _logShares = [.. Enumerable.Repeat(-Math.Log(cases), cases)];
    private readonly int[] _counts = new int[cases];

    public ReadOnlySpan<double> LogShares => _logShares;

    public void Count(int which, int groups = 1) => _counts[which] += groups;

    /// <summary>Draws the shares given what has been counted, and starts a new count.</summary>
    /// <param name="random">The source.</param>
    /// <param name="decision">The first of as many as there are cases, going down.</param>
    /// <returns>The next free one.</returns>
    public int Draw(KeyedRandom random, int decision)
    {
        double sum = 0;
        for (int i = 0; i < cases; i++)
        {
            random.Start(decision - i);
            _logShares[i] = Gamma.Sample(random, concentration + _counts[i], rate: 1) + Discrete.Negligible;
            sum += _logShares[i];
        }

        for (int i = 0; i < cases; i++)
            _logShares[i] = Math.Log(_logShares[i] / sum);
        Array.Clear(_counts);
        return decision - cases;
    }
}
