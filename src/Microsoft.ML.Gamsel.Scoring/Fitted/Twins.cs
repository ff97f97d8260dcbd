namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>Two features so alike that either could have been kept.</summary>
/// <param name="First">One feature's index.</param>
/// <param name="Second">The other's.</param>
/// <param name="Share">The share of one's effect that the other explains.</param>
internal sealed record Twins(int First, int Second, double Share);
