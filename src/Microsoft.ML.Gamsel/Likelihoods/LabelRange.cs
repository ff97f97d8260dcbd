namespace Microsoft.ML.Gamsel.Likelihoods;

/// <summary>The numeric labels and offsets that a family takes. All are finite.</summary>
/// <param name="Least">The least label.</param>
/// <param name="Description">The range in words, as in "labels above 0".</param>
/// <param name="LargestOffset">A larger offset is surely not on the link scale.</param>
internal sealed record LabelRange(double Least, string Description, double LargestOffset)
{
    // The exponential of this is beyond any single, so it cannot be the logarithm of an exposure.
    private const double LargestLogarithm = 100;

    public static readonly LabelRange Any = new(double.NegativeInfinity, "of any size", double.PositiveInfinity);

    public static readonly LabelRange NotNegative = new(0, "of 0 or more", LargestLogarithm);

    public static readonly LabelRange Positive = new(double.Epsilon, "above 0", LargestLogarithm);

    /// <summary>Labels on the edge of the range say little, so folds get even shares of the others.</summary>
    public int StratumOf(double label) => double.IsFinite(Least) && label > 0 ? 1 : 0;
}
