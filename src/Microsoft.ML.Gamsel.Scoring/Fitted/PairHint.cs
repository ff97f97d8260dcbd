namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>A pair that a fit without pairs would gain much from.</summary>
/// <param name="First">One feature's index.</param>
/// <param name="Second">The other's.</param>
/// <param name="Share">About how much of the remaining deviance it would explain.</param>
internal sealed record PairHint(int First, int Second, double Share);
