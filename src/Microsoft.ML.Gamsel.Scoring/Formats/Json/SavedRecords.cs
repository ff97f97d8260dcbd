namespace Microsoft.ML.Gamsel.Scoring;

// These records are the file format that docs/model-format.md describes. Their members' names and order are the JSON's,
// and a member without a default is required. Before adding one, see FormatVersion.

/// <summary>The content of a model file.</summary>
internal sealed record SavedPath(
    SavedLink Link,
    int InputSize,
    SavedFeature[] Features,
    SavedStep[] Steps,
    int SelectedIndex,
    double AdaptivePower,
    string? ValidationMeasure = null,
    string? OffsetColumnName = null,
    int? ExpandedSize = null,
    SavedTwins[]? Twins = null,
    string[]? Warnings = null,
    SavedRows? Rows = null,
    SavedPair[]? Pairs = null,
    SavedPairHint? PairHint = null,
    string[]? Edits = null,
    double? QuantileLevel = null,
    double? NegativeBinomialTheta = null)
{
    public TablePlan? Table { get; init; }

    public static SavedPath From(FittedPath path) => new(
        SaveLink(path.Link),
        path.InputSize,
        Array.ConvertAll(path.Features, SavedFeature.From),
        Array.ConvertAll(path.Steps, SavedStep.From),
        path.SelectedIndex,
        path.AdaptivePower,
        path.ValidationMeasure,
        path.OffsetColumnName,
        path.ExpandedSize,
        path.Twins is null ? null : Array.ConvertAll(path.Twins, SavedTwins.From),
        path.Warnings,
        path.Rows is null ? null : SavedRows.From(path.Rows),
        path.Pairs is { Length: > 0 } pairs ? Array.ConvertAll(pairs, SavedPair.From) : null,
        path.PairHint is null ? null : SavedPairHint.From(path.PairHint),
        path.Edits,
        path.QuantileLevel,
        path.NegativeBinomialTheta)
    { Table = path.Table };

    public FittedPath Restore() => new(
        RestoreLink(Link),
        InputSize,
        SavedList.Restore(Features, feature => feature.Restore(), "a feature is null"),
        SavedList.Restore(Steps, step => step.Restore(), "a step is null"),
        SelectedIndex,
        AdaptivePower,
        ValidationMeasure,
        OffsetColumnName,
        ExpandedSize,
        Twins is null ? null : SavedList.Restore(Twins, twins => twins.Restore(), "a pair of twins is null"),
        Warnings is null ? null : SavedList.Restore(Warnings, warning => warning, "a warning is null"),
        Rows?.Restore(),
        Pairs is null ? null : SavedList.Restore(Pairs, pair => pair.Restore(), "a pair is null"),
        PairHint?.Restore(),
        Edits is null ? null : SavedList.Restore(Edits, edit => edit, "an edit is null"),
        QuantileLevel,
        NegativeBinomialTheta)
    { Table = Table };

    private static SavedLink SaveLink(LinkFunction link) => link switch
    {
        LinkFunction.Identity => SavedLink.Identity,
        LinkFunction.Logit => SavedLink.Logit,
        LinkFunction.Log => SavedLink.Log,
        _ => throw new ArgumentOutOfRangeException(nameof(link), link, "The file format has no such link."),
    };

    private static LinkFunction RestoreLink(SavedLink link) => link switch
    {
        SavedLink.Identity => LinkFunction.Identity,
        SavedLink.Logit => LinkFunction.Logit,
        SavedLink.Log => LinkFunction.Log,
        _ => throw Damage.Exception("its link is out of range"),
    };
}

/// <summary>A link, which is saved by its name.</summary>
internal enum SavedLink
{
    Identity,
    Logit,
    Log,
}

/// <summary>An entry of <c>features</c>.</summary>
internal sealed record SavedFeature(
    SavedInput Input,
    double Minimum,
    double Maximum,
    double MissingShare,
    bool Clamps,
    float[]? Histogram = null,
    SavedLevels? Levels = null,
    string[]? LevelNames = null,
    int? ExpandedSlot = null,
    float[]? Percentiles = null,
    SavedEvidence? Evidence = null,
    SavedLevels? SpecialValues = null,
    double? Period = null,
    double? RandomSpread = null)
{
    public static SavedFeature From(FeatureInfo feature) => new(
        SavedInput.From(feature.Input),
        feature.Minimum,
        feature.Maximum,
        feature.MissingShare,
        feature.Clamps,
        feature.Histogram,
        feature.Levels is null ? null : SavedLevels.From(feature.Levels),
        feature.LevelNames,
        feature.ExpandedSlot,
        feature.Percentiles,
        feature.Evidence is null ? null : SavedEvidence.From(feature.Evidence),
        feature.SpecialValues is null ? null : SavedLevels.From(feature.SpecialValues),
        feature.Period,
        feature.RandomSpread);

    public FeatureInfo Restore() => new(
        Input.Restore(),
        Minimum,
        Maximum,
        MissingShare,
        Clamps,
        Histogram,
        Levels?.Restore(),
        LevelNames,
        ExpandedSlot,
        Percentiles,
        Evidence?.Restore(),
        SpecialValues?.Restore(),
        Period,
        RandomSpread);
}

/// <summary>A feature's <c>evidence</c>.</summary>
internal sealed record SavedEvidence(
    double Inclusion,
    double Curve,
    SavedTerm? Mean = null,
    double[]? Nodes = null,
    double[]? Spreads = null,
    double MissingSpread = 0,
    double[]? SpecialSpreads = null)
{
    public static SavedEvidence From(FeatureEvidence evidence) => new(
        evidence.Inclusion,
        evidence.Curve,
        evidence.Mean is null ? null : SavedTerm.From(evidence.Mean),
        evidence.Nodes,
        evidence.Spreads,
        evidence.MissingSpread,
        evidence.SpecialSpreads);

    public FeatureEvidence Restore() => new(Inclusion, Curve, Mean?.Restore(), Nodes, Spreads, MissingSpread, SpecialSpreads);
}

/// <summary>The content's <c>rows</c>.</summary>
internal sealed record SavedRows(long Used, long Skipped)
{
    public static SavedRows From(RowCounts rows) => new(rows.Used, rows.Skipped);

    public RowCounts Restore() => new(Used, Skipped);
}

/// <summary>An entry of <c>twins</c>.</summary>
internal sealed record SavedTwins(int First, int Second, double Share)
{
    public static SavedTwins From(Twins twins) => new(twins.First, twins.Second, twins.Share);

    public Twins Restore() => new(First, Second, Share);
}

/// <summary>A feature's <c>input</c>.</summary>
internal sealed record SavedInput(string Name, int Slot, int OneHotSlots = 0, SavedSource? Source = null)
{
    public static SavedInput From(FeatureSlots input) =>
        new(input.Name, input.Slot, input.OneHotSlots, input.Source is null ? null : SavedSource.From(input.Source));

    public FeatureSlots Restore() => new(Name, Slot, OneHotSlots, Source?.Restore());
}

/// <summary>An input's <c>source</c>.</summary>
internal sealed record SavedSource(string Column, string Kind, int OriginDay = 0)
{
    public static SavedSource From(FeatureSource source) => new(source.Column, source.Kind.ToString(), source.OriginDay);

    /// <summary>Null for a kind that a later release adds. A source changes no score, so the model still loads.</summary>
    public FeatureSource? Restore() => Enum.TryParse(Kind, out SourceKind kind) && kind.ToString() == Kind
        ? new FeatureSource(Column, kind, OriginDay)
        : null;
}

/// <summary>A feature's <c>levels</c> or <c>specialValues</c>.</summary>
internal sealed record SavedLevels(float[] Values, double[] Shares)
{
    public static SavedLevels From(LevelBasis levels) => new(levels.Values, levels.Shares);

    public LevelBasis Restore() => new(Values, Shares);
}

/// <summary>An entry of <c>steps</c>.</summary>
internal sealed record SavedStep(
    double Lambda,
    double Bias,
    SavedTerm[] Terms,
    double DevianceExplained,
    double OptimalityGap,
    bool Converged,
    double? ValidationLoss = null,
    double? ValidationStandardError = null)
{
    public static SavedStep From(PathStep step) => new(
        step.Lambda,
        step.Bias,
        Array.ConvertAll(step.Terms, SavedTerm.From),
        step.DevianceExplained,
        step.OptimalityGap,
        step.Converged,
        step.ValidationLoss,
        step.ValidationStandardError);

    public PathStep Restore() => new(
        Lambda,
        Bias,
        SavedList.Restore(Terms, term => term.Restore(), "a term is null"),
        DevianceExplained,
        OptimalityGap,
        Converged,
        ValidationLoss,
        ValidationStandardError);
}

/// <summary>An entry of a step's <c>terms</c>.</summary>
internal sealed record SavedTerm(
    int Feature,
    double DegreesOfFreedom,
    double Importance,
    double Trend,
    double Intercept,
    double Slope,
    double Missing,
    SavedCurve? Curve = null,
    double[]? Levels = null,
    double[]? ExpandedWeights = null,
    double[]? Special = null,
    SavedEdit? Edit = null)
{
    public static SavedTerm From(TermEffect term) => new(
        term.Feature,
        term.DegreesOfFreedom,
        term.Importance,
        term.Trend,
        term.Intercept,
        term.Slope,
        term.Missing,
        term.Curve is null ? null : SavedCurve.From(term.Curve),
        term.Levels,
        term.ExpandedWeights,
        term.Special,
        term.Edit is null ? null : SavedEdit.From(term.Edit));

    public TermEffect Restore() => new(
        Feature,
        DegreesOfFreedom,
        Importance,
        Trend,
        Intercept,
        Slope,
        Missing,
        Curve?.Restore(),
        Levels,
        ExpandedWeights,
        Special,
        Edit?.Restore());
}

/// <summary>A term's <c>curve</c>.</summary>
internal sealed record SavedCurve(double[] Breaks, int Degree, double[] Coefficients, SavedAxis? Axis = null)
{
    public static SavedCurve From(PiecewisePolynomial curve) =>
        new(curve.Breaks, curve.Degree, curve.Coefficients, curve.Axis is null ? null : SavedAxis.From(curve.Axis));

    public PiecewisePolynomial Restore() => new(Breaks, Degree, Coefficients, Axis?.Restore());
}

/// <summary>A curve's <c>axis</c>.</summary>
internal sealed record SavedAxis(double Center, double Spread, bool Compressed)
{
    public static SavedAxis From(Axis axis) => new(axis.Center, axis.Spread, axis.Compressed);

    public Axis Restore() => new(Center, Spread, Compressed);
}
