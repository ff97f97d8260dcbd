namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>One line of a summary's table: a feature's own term, or a pair.</summary>
internal sealed record SummaryLine(
    string Name, string Status, double Importance, double DegreesOfFreedom, double? Inclusion, double? RandomSpread)
{
    /// <summary>Null for a pair.</summary>
    public ShapeFunction? Term { get; private init; }

    /// <summary>Whether the line itself adds anything to a score.</summary>
    public bool HasEffect => Term?.Status is not (TermStatus.Zero or TermStatus.PairOnly);

    public static SummaryLine Of(ShapeFunction term)
    {
        // The probability is that of an effect alone, and beside a feature that acts in a pair it would read as "no effect".
        double? inclusion = term.Status == TermStatus.PairOnly ? null : term.InclusionProbability;
        string status = term.Status.ToString();
        return new(term.Name, status, term.Importance, term.DegreesOfFreedom, inclusion, term.RandomStandardDeviation)
        {
            Term = term,
        };
    }

    public static SummaryLine Of(PairFunction pair) =>
        new(pair.Name, "Pair", pair.Importance, pair.DegreesOfFreedom, pair.InclusionProbability, pair.RandomStandardDeviation);
}
