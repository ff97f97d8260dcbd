using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Plans;
using Microsoft.ML.SearchSpace;

namespace Microsoft.ML.Gamsel;

/// <summary>How features become bases: the options of <see cref="BasisEstimator"/>, which every trainer has too.</summary>
public class BasisOptions
{
    // Not 1,000 or 1,024, which programs set in order to hold a source that can be read only once.
    private const int UsualMemoryBudget = 1100;

    /// <summary>
    /// A <see cref="float"/> column of weights, or null for equal ones. Only their ratios matter, and rows of weight 0
    /// are skipped.
    /// </summary>
    public string? ExampleWeightColumnName { get; set; }

    /// <summary>The functions that curves are built from.</summary>
    public BasisKind Basis { get; set; }

    /// <summary>
    /// Where the knots of splines and the cuts of step functions go, for features that have no
    /// <see cref="FeatureOptions.Knots"/>.
    /// </summary>
    public KnotPlacement KnotPlacement { get; set; }

    /// <summary>
    /// The most basis functions per feature, the line included: 1 (lines only) to 100. Null chooses from 10 upward, with
    /// more for tables that have many rows per feature and few features. GAMSEL's default and SpikeSlab then
    /// give up to 100 to a feature whose effect has finer detail.
    /// </summary>
    public int? BasisSize { get; set; }

    /// <summary>
    /// The degrees of freedom that a term would have at lambda 0, its line counted. A value of the basis size or more
    /// means no ridge. Null is nine tenths of the basis size. For a SpAM smoother it is the trace less 1, and null is
    /// that smoother's default.
    /// </summary>
    public double? DegreesOfFreedom { get; set; }

    /// <summary>
    /// Whether the curves of a feature with far outliers are built on an asinh scale, so that the outliers cannot flatten
    /// them.
    /// </summary>
    [BooleanChoice(true)]
    public bool CompressTails { get; set; } = true;

    /// <summary>What shapes do beyond the range of the training data.</summary>
    [Choice(Extrapolation.Automatic, Extrapolation.Linear, Extrapolation.Flat)]
    public Extrapolation Extrapolation { get; set; } = Extrapolation.Automatic;

    /// <summary>Settings for single features.</summary>
    public IList<FeatureOptions> Features { get; set; } = [];

    /// <summary>The most threads to use; null is one per processor. The model is the same for any number.</summary>
    public int? NumberOfThreads { get; set; }

    /// <summary>
    /// The memory for a compact copy of the rows, 5 to 9 bytes per value; larger data are read again for each pass. The
    /// solver's matrices may take as much again. Under the default, 1,100, large data may be read a few times even if they
    /// fit, to save memory. Any other value is used in full.
    /// </summary>
    public int MemoryBudgetInMegabytes { get; set; } = UsualMemoryBudget;

    internal bool IsMemoryBudgetSet => MemoryBudgetInMegabytes != UsualMemoryBudget;

    internal BasisSettings Settings =>
        new(Basis, KnotPlacement, BasisSize, DegreesOfFreedom, CompressTails, Extrapolation);

    /// <summary>A checked copy, so that later changes by the caller cannot reach an estimator.</summary>
    internal static T Snapshot<T>(T options)
        where T : BasisOptions
    {
        ArgumentNullException.ThrowIfNull(options);
        var copy = (T)options.MemberwiseClone();
        copy.CopyLists();
        copy.Validate();
        return copy;
    }

    private protected virtual void CopyLists()
    {
        Check.That(Features?.Contains(null!) != true, nameof(Features), "holds a null", "Remove it.");
        Features = [.. Features?.Select(feature => feature.Copy()) ?? []];
    }

    private protected virtual void Validate()
    {
        Check.ColumnName(ExampleWeightColumnName, nameof(ExampleWeightColumnName), optional: true);
        Check.Defined<BasisKind>(Basis, nameof(Basis));
        Check.Range(BasisSize, 1, BasisSettings.LargestSize, nameof(BasisSize));
        Check.Range(DegreesOfFreedom, 1, double.MaxValue, nameof(DegreesOfFreedom));
        Check.Defined<Extrapolation>(Extrapolation, nameof(Extrapolation));
        Check.Range(NumberOfThreads, 1, int.MaxValue, nameof(NumberOfThreads));
        Check.Range(MemoryBudgetInMegabytes, 0, int.MaxValue, nameof(MemoryBudgetInMegabytes));
        Check.Defined<KnotPlacement>(KnotPlacement, nameof(KnotPlacement));
        Check.That(
            KnotPlacement == default || HasKnots(Basis) || Features.Any(own => HasKnots(own.Basis ?? Basis)),
            nameof(KnotPlacement),
            $"is set, but the {Basis} basis has no knots",
            "Remove it, or use a spline basis.");
        if (Basis is BasisKind.PseudoSpline or BasisKind.Polynomial)
            Check.Range(BasisSize, 1, OrthogonalPolynomials.HighestDegree, nameof(BasisSize));
        for (int i = 0; i < Features.Count; i++)
        {
            string path = $"{nameof(Features)}[{i}]";
            Features[i].Validate(path, Basis);
            Check.That(
                this is SpamOptions || !Features[i].NamesSmoother,
                path,
                "sets Smoother, Bandwidth, Span or Smoothing, which only the Spam trainers have",
                "Remove it, or use one of those.");
        }
    }

    private static bool HasKnots(BasisKind kind) => kind is not (BasisKind.PseudoSpline or BasisKind.Polynomial);
}
