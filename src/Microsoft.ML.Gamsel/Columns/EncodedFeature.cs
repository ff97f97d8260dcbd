using Microsoft.ML.Gamsel.Bases;

namespace Microsoft.ML.Gamsel.Columns;

/// <summary>A feature as a block of rows holds it, which is all that a term needs to be made.</summary>
/// <param name="Index">Its place among the features.</param>
/// <param name="Column">Its first column in a block.</param>
/// <param name="Basis">What was learned of it.</param>
/// <param name="IsSparse">Whether any block leaves its zeros out.</param>
/// <param name="Density">The share of the rows that store a value.</param>
internal sealed record EncodedFeature(int Index, int Column, FeatureBasis Basis, bool IsSparse, double Density);
