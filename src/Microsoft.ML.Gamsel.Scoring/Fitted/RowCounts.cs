namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>What became of the training rows.</summary>
/// <param name="Used">Those that were fitted.</param>
/// <param name="Skipped">The others, such as those with a missing label or no weight.</param>
internal sealed record RowCounts(long Used, long Skipped);
