using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Methods;
using Microsoft.ML.Gamsel.Methods.Tuning;
using Microsoft.ML.Gamsel.Pipeline.Options;
using Microsoft.ML.Gamsel.Plans;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.SearchSpace;

namespace Microsoft.ML.Gamsel;

/// <summary>The options that all additive trainers share: columns, loss, path and selection.</summary>
public abstract class AdditiveTrainerOptions : BasisOptions
{
    private const int UsualPathLength = SelectionSettings.UsualPathLength;
    private const int UsualFolds = 5;

    // Far more than anyone could read.
    private const int MostPairs = 10_000;

    private protected AdditiveTrainerOptions() => AdaptivePower = UsualAdaptivePower;

    /// <summary>
    /// The label: <see cref="float"/> for regression, <see cref="bool"/> for two classes, a key for more. Rows without
    /// one are skipped.
    /// </summary>
    public string LabelColumnName { get; set; } = "Label";

    /// <summary>
    /// A known-sized vector of <see cref="float"/>, or the output of a <see cref="BasisTransformer"/>. NaN is a missing
    /// value.
    /// </summary>
    public string FeatureColumnName { get; set; } = "Features";

    /// <summary>
    /// A <see cref="float"/> column that is added to the score <b>on the link scale</b>, in training and in scoring. For
    /// counts over an exposure it holds the logarithm of the exposure.
    /// </summary>
    public string? OffsetColumnName { get; set; }

    /// <summary>A text, key or number column. Rows with the same value stay in one fold.</summary>
    public string? RowGroupColumnName { get; set; }

    /// <summary>The loss of a regression trainer. Classifiers use logistic loss.</summary>
    public RegressionFamily Family { get; set; }

    /// <summary>The Tweedie variance is the mean to this power, between 1 and 2. The default is 1.5.</summary>
    public double TweediePower { get; set; } = Tweedie.UsualPower;

    /// <summary>
    /// The residual, in the label's units, at which Huber loss turns linear. Null is 1.345 robust standard deviations of
    /// a pilot fit's residuals.
    /// </summary>
    public double? HuberDelta { get; set; }

    /// <summary>
    /// The share of labels, between 0 and 1, that should lie below the score of the quantile family. The default is 0.5,
    /// the median.
    /// </summary>
    public double QuantileLevel { get; set; } = Quantile.UsualLevel;

    /// <summary>
    /// The negative binomial's variance is mean + mean² / theta. Null estimates theta by maximum likelihood.
    /// </summary>
    public double? NegativeBinomialTheta { get; set; }

    /// <summary>
    /// The power, 0 to 4, of adaptive weights that penalize strong effects less and drop weak ones. 0 is a single stage,
    /// and a power above 1 follows a stage of power 1. Null lets the trainer choose: GAMSEL then takes its statuses from
    /// a spike-and-slab posterior, and the others take the best of 0, 1 and 2. With <see cref="Lambda"/> set or no
    /// folds, null is 0, and a positive power takes its earlier stages by BIC.
    /// </summary>
    public double? AdaptivePower { get; set; }

    /// <summary>
    /// How many terms of two features to search for. Only those with evidence are kept. The default is 0, under which the
    /// score is the bias plus one term for each feature.
    /// </summary>
    public int MaximumNumberOfPairs { get; set; }

    /// <summary>Pairs that the model has besides any that are found, and pairs that it must not have.</summary>
    public IList<PairOptions> Pairs { get; set; } = [];

    /// <summary>Fits the model at exactly this strength of the penalty, with no validation. Null chooses it.</summary>
    public double? Lambda { get; set; }

    /// <summary>The planned number of steps in the path. The default is 50.</summary>
    public int PathLength { get; set; } = UsualPathLength;

    /// <summary>
    /// The ratio of the last lambda to the first. Null goes on while the validation curve falls, and stops once it
    /// clearly rises.
    /// </summary>
    public double? MinimumLambdaRatio { get; set; }

    /// <summary>
    /// The folds of cross-validation, which are stratified for classifiers. 0 is no validation: the last step is the
    /// model. The default is 5.
    /// </summary>
    public int NumberOfFolds { get; set; } = UsualFolds;

    /// <summary>
    /// Makes each fold one run of consecutive rows, and weighs the evidence for a feature by such runs. It is for rows in
    /// an order, such as that of time, in which neighbours are alike.
    /// </summary>
    public bool ConsecutiveFolds { get; set; }

    /// <summary>What chooses the step. The information criteria need no folds.</summary>
    public SelectionCriterion Criterion { get; set; }

    /// <summary>How cross-validation reads a step off its curve.</summary>
    [Choice(SelectionRule.LeastLoss, SelectionRule.OneStandardError)]
    public SelectionRule Rule { get; set; }

    /// <summary>The loss that cross-validation measures.</summary>
    public ValidationMetric Metric { get; set; }

    /// <summary>
    /// The largest violation of the optimality conditions that ends a step, relative to the size of the null model's
    /// residuals.
    /// </summary>
    public double Tolerance { get; set; } = 1e-4;

    /// <summary>
    /// The limit on sweeps over the features at one step. A step that reaches it is reported as not converged.
    /// </summary>
    public int MaximumNumberOfIterations { get; set; } = 10_000;

    /// <summary>Null chooses by the data's shape.</summary>
    internal Route? Route { get; set; }

    /// <summary>A loss to fit as it is, with no tuning, so that tests can write its objective out.</summary>
    internal Family? FixedLoss { get; set; }

    /// <summary>The method that these options name.</summary>
    internal abstract Method Method { get; }

    /// <summary>Whether they ask for a paper's method with nothing added.</summary>
    internal virtual bool IsExact => Lambda is not null;

    internal bool SetsFolds => NumberOfFolds is not (UsualFolds or 0);

    /// <summary>The estimator that these options describe.</summary>
    internal abstract Estimator CreateEstimator();

    /// <summary>What finds the parameter of a regression's loss; null if it has none to find.</summary>
    internal LossTuner? CreateTuner() => Family switch
    {
        _ when FixedLoss is not null => null,
        RegressionFamily.Huber => new HuberTuner(HuberDelta),
        RegressionFamily.Quantile => new QuantileTuner(QuantileLevel, isUnpenalized: Lambda == 0),
        RegressionFamily.NegativeBinomial => new NegativeBinomialTuner(NegativeBinomialTheta, isFixed: Lambda is not null),
        _ => null,
    };

    /// <summary>The <see cref="AdaptivePower"/> that new options of this class have.</summary>
    private protected virtual double? UsualAdaptivePower => null;

    private protected sealed override void CopyLists()
    {
        base.CopyLists();
        Check.That(Pairs?.Contains(null!) != true, nameof(Pairs), "holds a null", "Remove it.");
        Pairs = [.. Pairs?.Select(pair => pair.Copy()) ?? []];
    }

    private protected sealed override void Validate()
    {
        base.Validate();
        Check.ColumnName(LabelColumnName, nameof(LabelColumnName));
        Check.ColumnName(FeatureColumnName, nameof(FeatureColumnName));
        Check.ColumnName(OffsetColumnName, nameof(OffsetColumnName), optional: true);
        Check.ColumnName(RowGroupColumnName, nameof(RowGroupColumnName), optional: true);
        Check.Defined<RegressionFamily>(Family, nameof(Family));
        Check.Between(TweediePower, 1, 2, nameof(TweediePower));
        Check.Between(HuberDelta, 0, double.PositiveInfinity, nameof(HuberDelta));
        Check.Between(QuantileLevel, 0, 1, nameof(QuantileLevel));
        Check.Between(NegativeBinomialTheta, 0, double.PositiveInfinity, nameof(NegativeBinomialTheta));
        CheckIsFor(RegressionFamily.Tweedie, nameof(TweediePower), TweediePower != Tweedie.UsualPower);
        CheckIsFor(RegressionFamily.Huber, nameof(HuberDelta), HuberDelta is not null);
        CheckIsFor(RegressionFamily.Quantile, nameof(QuantileLevel), QuantileLevel != Quantile.UsualLevel);
        CheckIsFor(RegressionFamily.NegativeBinomial, nameof(NegativeBinomialTheta), NegativeBinomialTheta is not null);
        Check.Range(AdaptivePower, 0, 4, nameof(AdaptivePower));
        Check.Range(Lambda, 0, double.MaxValue, nameof(Lambda));
        Check.Range(PathLength, 1, 10_000, nameof(PathLength));
        Check.Between(MinimumLambdaRatio, 0, 1, nameof(MinimumLambdaRatio));
        Check.Range(NumberOfFolds, 0, 1_000, nameof(NumberOfFolds));
        if (NumberOfFolds == 1)
        {
            throw new ArgumentOutOfRangeException(
                nameof(NumberOfFolds),
                "NumberOfFolds is 1, which leaves no rows to train on. Use 2 or more, or 0 for no validation.");
        }

        Check.That(
            !ConsecutiveFolds || RowGroupColumnName is null,
            nameof(ConsecutiveFolds),
            $"is set together with {nameof(RowGroupColumnName)}, and each would decide the folds",
            "Leave one of them out.");
        Check.Defined<SelectionCriterion>(Criterion, nameof(Criterion));
        Check.Defined<SelectionRule>(Rule, nameof(Rule));
        Check.Defined<ValidationMetric>(Metric, nameof(Metric));
        Check.Between(Tolerance, 0, 1, nameof(Tolerance));
        Check.Range(MaximumNumberOfIterations, 1, int.MaxValue, nameof(MaximumNumberOfIterations));
        Check.Range(MaximumNumberOfPairs, 0, MostPairs, nameof(MaximumNumberOfPairs));
        foreach ((int i, PairOptions pair) in Pairs.Index())
            pair.Validate($"{nameof(Pairs)}[{i}]");
        ValidateOwn();

        Planner.Refuse(this);
    }

    /// <summary>Checks the ranges of a derived class's options.</summary>
    private protected abstract void ValidateOwn();

    /// <summary>The options that not every estimator has a use for.</summary>
    internal virtual (MethodOptions Use, string Option, bool IsSet)[] OptionsOfSomeMethods() =>
    [
        (MethodOptions.Lambda, nameof(Lambda), Lambda is not null),
        (MethodOptions.Path, nameof(PathLength), PathLength != UsualPathLength),
        (MethodOptions.Depth, nameof(MinimumLambdaRatio), MinimumLambdaRatio is not null),
        (MethodOptions.Folds, nameof(NumberOfFolds), SetsFolds),
        (MethodOptions.Path, nameof(Criterion), Criterion != default),
        (MethodOptions.Path, nameof(Rule), Rule != default),
        (MethodOptions.Path, nameof(Metric), Metric != default),
        (MethodOptions.Families, nameof(Family), Family != default),
        (MethodOptions.AdaptivePower, nameof(AdaptivePower), AdaptivePower != UsualAdaptivePower),
        (MethodOptions.DegreesOfFreedom, nameof(DegreesOfFreedom), SetsRidge(null) || Features.Any(SetsRidge)),
        (MethodOptions.PenaltyWeight, nameof(FeatureOptions.PenaltyWeight), Features.Any(IsWeighted)),
        (MethodOptions.MonotoneLines, nameof(FeatureOptions.Monotonicity), Features.Any(IsMonotone)),
    ];

    private static bool IsWeighted(FeatureOptions own) => own.PenaltyWeight is not (0 or 1);

    private static bool IsMonotone(FeatureOptions own) => own.Monotonicity != Monotonicity.None;

    private void CheckIsFor(RegressionFamily family, string option, bool isSet) =>
        Check.That(!isSet || Family == family, option, "is set for another loss", $"Leave it out, or set Family to {family}.");

    // Pseudo-splines need the degrees of freedom to be built at all, whatever the method.
    private bool SetsRidge(FeatureOptions? own)
    {
        double? degreesOfFreedom = own is null ? DegreesOfFreedom : own.DegreesOfFreedom;
        return (own?.Basis ?? Basis) != BasisKind.PseudoSpline && degreesOfFreedom is not null;
    }
}
