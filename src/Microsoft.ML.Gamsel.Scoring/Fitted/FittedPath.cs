namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>A fitted path in the features' own units. It holds no training rows and no bases.</summary>
/// <param name="Link">The scale on which the terms add up.</param>
/// <param name="InputSize">The length of the feature vector.</param>
/// <param name="Features">One per term, in slot order.</param>
/// <param name="Steps">In order of falling lambda.</param>
/// <param name="SelectedIndex">The step that is the model.</param>
/// <param name="AdaptivePower">The power of the adaptive weights; 0 for one stage.</param>
/// <param name="ValidationMeasure">What the steps' validation losses are, if they have any.</param>
/// <param name="OffsetColumnName">The column that is added to the score on the link scale.</param>
/// <param name="ExpandedSize">The length of the vector that the trainer saw, if a basis transformer expanded it.</param>
/// <param name="Twins">The pairs of features of which either could have been kept.</param>
/// <param name="Warnings">What the user should know about the fit.</param>
/// <param name="Rows">The training rows that were used and skipped.</param>
/// <param name="Pairs">The terms of two features, which every step has.</param>
/// <param name="PairHint">A pair that the fit lacks.</param>
/// <param name="Edits">What was changed by hand since the fit, in words and in order.</param>
/// <param name="QuantileLevel">The quantile that the model predicts, if it is not the mean.</param>
/// <param name="NegativeBinomialTheta">The shape of the counts' distribution, if that is negative binomial.</param>
internal sealed record FittedPath(
    LinkFunction Link,
    int InputSize,
    FeatureInfo[] Features,
    PathStep[] Steps,
    int SelectedIndex,
    double AdaptivePower,
    string? ValidationMeasure = null,
    string? OffsetColumnName = null,
    int? ExpandedSize = null,
    Twins[]? Twins = null,
    string[]? Warnings = null,
    RowCounts? Rows = null,
    PairEffect[]? Pairs = null,
    PairHint? PairHint = null,
    string[]? Edits = null,
    double? QuantileLevel = null,
    double? NegativeBinomialTheta = null)
{
    /// <summary>How a table's cells became the features, if the table transform made them.</summary>
    public TablePlan? Table { get; init; }

    internal PathStep SelectedStep => Steps[SelectedIndex];

    /// <summary>False for a method that fits one model and has no lambda.</summary>
    internal bool HasPath => Steps.Length > 1 || SelectedStep.Lambda != 0;

    /// <summary>Whether the model was changed by hand, so that the figures of its fit no longer hold.</summary>
    internal bool IsEdited => Edits is { Length: > 0 };

    /// <summary>The effective degrees of freedom of a step, with those of the pairs.</summary>
    public double DegreesOfFreedomAt(PathStep step) => step.DegreesOfFreedom + (Pairs?.Sum(pair => pair.DegreesOfFreedom) ?? 0);

    /// <summary>The indexes of the features that are in a pair.</summary>
    public HashSet<int> PairedFeatures() =>
        [.. (Pairs ?? []).SelectMany(pair => new[] { pair.First.Feature, pair.Second.Feature })];

    /// <summary>The same model, as a path of one step.</summary>
    public FittedPath WithoutOtherSteps() => this with { Steps = [SelectedStep], SelectedIndex = 0 };
}
