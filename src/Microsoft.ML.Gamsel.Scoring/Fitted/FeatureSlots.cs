namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>Where a feature is in the feature vector.</summary>
/// <param name="Name">Unique in the model.</param>
/// <param name="Slot">Its first slot.</param>
/// <param name="OneHotSlots">The size of its one-hot block; 0 for a feature that is one number.</param>
/// <param name="Source">The table's column that it was made from, if that is known.</param>
internal sealed record FeatureSlots(string Name, int Slot, int OneHotSlots = 0, FeatureSource? Source = null)
{
    /// <summary>The period that the feature has by its nature, if it is part of a date.</summary>
    internal double? NaturalPeriod => Source?.Kind switch
    {
        SourceKind.DayOfYear => 366,
        SourceKind.DayOfWeek => 7,
        SourceKind.HourOfDay => 24,
        _ => null,
    };
}
