namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>The levels that a categorical feature had in training, or a numeric one's special values.</summary>
/// <param name="Values">Each level's slot in its one-hot block, or its number. Rising.</param>
/// <param name="Shares">Each level's share of the weight.</param>
internal sealed record LevelBasis(float[] Values, double[] Shares);
