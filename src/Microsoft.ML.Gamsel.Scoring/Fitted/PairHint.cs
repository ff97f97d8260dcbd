using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>A pair that a fit without pairs would gain much from.</summary>
/// <param name="First">One feature's index.</param>
/// <param name="Second">The other's.</param>
/// <param name="Share">About how much of the remaining deviance it would explain.</param>
internal sealed record PairHint(int First, int Second, double Share)
{
    public string Describe(FeatureInfo[] features)
    {
        string name = PairFunction.Join(features[First].Input.Name, features[Second].Input.Name);
        return Invariant($"The pair '{name}' would explain about {100 * Share:F0}% of the deviance that is left. ") +
            "Set MaximumNumberOfPairs, to 10 say, to fit pairs.";
    }
}
