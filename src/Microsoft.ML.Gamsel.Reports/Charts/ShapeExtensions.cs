namespace Microsoft.ML.Gamsel.Reports.Charts;

internal static class ShapeExtensions
{
    /// <summary>Whether a term adds anything to a score by itself, and so has a shape to draw.</summary>
    public static bool HasOwnEffect(this ShapeFunction term) => term.Status is not (TermStatus.Zero or TermStatus.PairOnly);
}
