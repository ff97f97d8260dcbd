namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>
/// The versions of the model's JSON. Readers ignore members that they do not know, so a member that changes a score needs a
/// new version, which older readers refuse. A member that only describes the fit needs none.
/// </summary>
internal static class FormatVersion
{
    /// <summary>Terms of one feature: lines, piecewise polynomials and levels.</summary>
    public const int SingleFeatureTerms = 1;

    /// <summary>Values of a numeric feature that have an effect of their own.</summary>
    public const int SpecialValues = 2;

    /// <summary>Terms of two features, features with a period, and the plateaus that an edit lays over a curve.</summary>
    public const int PairsAndPeriods = 3;

    /// <summary>The plan by which a model reads raw rows, and models of several scores.</summary>
    public const int TablesAndScores = 4;

    /// <summary>This library reads every version up to here.</summary>
    public const int Newest = TablesAndScores;

    /// <summary>
    /// The version to write, so that as many released readers as possible load the file. A new version is returned here for
    /// just those models that use what it adds.
    /// </summary>
    public static int OldestThatHolds(FittedPath path)
    {
        if (path.Table is not null)
            return TablesAndScores;
        IEnumerable<TermEffect> terms = path.Steps.SelectMany(step => step.Terms);
        bool hasPeriod = terms.Any(term => path.Features[term.Feature].Period is not null);
        if (path.Pairs is { Length: > 0 } || hasPeriod || terms.Any(term => term.Edit is { Plateaus.Length: > 0 }))
            return PairsAndPeriods;
        return terms.Any(term => term.Special is not null) ? SpecialValues : SingleFeatureTerms;
    }
}
