namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>Where a feature is in the feature vector.</summary>
/// <param name="Name">Unique in the model.</param>
/// <param name="Slot">Its first slot.</param>
/// <param name="OneHotSlots">The size of its one-hot block; 0 for a feature that is one number.</param>
internal sealed record FeatureSlots(string Name, int Slot, int OneHotSlots = 0);
