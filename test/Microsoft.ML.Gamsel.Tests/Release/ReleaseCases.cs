using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Selection;

namespace Microsoft.ML.Gamsel.Tests.Release;

/// <summary>The fits that <see cref="StoredFitTests"/> repeats. Each gives one model, or one per class.</summary>
internal static class ReleaseCases
{
    private const int ScoredRows = 10;

    // At the default Tolerance, rounding can decide which sweep is the last, and that moves a fit by up to 5e-4. So most
    // cases solve to the optimum. Those that call FitAsIs are well conditioned, and guard the rule for stopping.
    private const double ToOptimum = 1e-8;

    /// <summary>Fits whose options name the method.</summary>
    public static Dictionary<string, Func<StoredFit[]>> Explicit { get; } = new()
    {
        ["one stage, concrete"] = () => FitAsIs(Table.Concrete, new GamselOptions { AdaptivePower = 0 }),
        ["power 1, binary"] = () => FitAsIs(PlainBinary(), new GamselOptions { AdaptivePower = 1, PathLength = 15 }),
        ["power 2, one standard error"] = () =>
            Fit(Plain(), new GamselOptions { AdaptivePower = 2, Rule = SelectionRule.OneStandardError, PathLength = 20 }),
        ["lambda"] = () => FitAsIs(Plain(), new GamselOptions { Lambda = 0.05, PathLength = 10 }),
        ["lambda, binary"] = () => Fit(PlainBinary(), new GamselOptions { Lambda = 0.02, Gamma = 0.5, PathLength = 10 }),
        ["R package"] = () => FitAsIs(Plain(), GamselOptions.RPackage()),
        ["Gram route"] = () => Fit(Mixed(), Gamsel(o => o.Route = Route.Gram, power: 1)),
        ["residual route"] = () => Fit(Mixed(), Gamsel(o => o.Route = Route.Residual, power: 1)),
        ["wide"] = () =>
            Fit(Table.Regression(50, 80, 4), new GamselOptions { AdaptivePower = 0, PathLength = 8, MinimumLambdaRatio = 0.1 }),
        ["streamed"] = () => Fit(Mixed(), Gamsel(o => o.MemoryBudgetInMegabytes = 0)),
        ["streamed, binary"] = () => Fit(PlainBinary(), new GamselOptions
        {
            AdaptivePower = 1,
            PathLength = 8,
            NumberOfFolds = 2,
            MemoryBudgetInMegabytes = 0,
        }),
        ["knots from a sample"] = () =>
            Fit(Table.Regression(52_000, 3, 5), new GamselOptions { AdaptivePower = 0, PathLength = 8, NumberOfFolds = 2 }),

        ["binomial"] = () => Fit(Mixed(Messy.Binary), Gamsel(o => o.Metric = ValidationMetric.Misclassification, power: 2)),
        ["Poisson"] = () => Fit(Mixed("Poisson"), Gamsel(o => o.Family = RegressionFamily.Poisson, power: 1)),
        ["gamma"] = () => Fit(Mixed("Gamma"), Gamsel(o => o.Family = RegressionFamily.Gamma)),
        ["Tweedie"] = () => Fit(Mixed("Tweedie"), Gamsel(o => o.Family = RegressionFamily.Tweedie)),
        ["Huber"] = () => Fit(Mixed("Huber"), Gamsel(o => o.Family = RegressionFamily.Huber)),

        ["validation data"] = () =>
            Fit(Mixed(), Gamsel(o => o.Metric = ValidationMetric.AbsoluteError, power: 1), Messy.Simulate("Gaussian", 100, 9)),
        ["AIC"] = () => Fit(Mixed(Messy.Binary), Gamsel(o => o.Criterion = SelectionCriterion.Aic)),
        ["BIC"] = () => Fit(Mixed(), Gamsel(o => o.Criterion = SelectionCriterion.Bic, power: 1)),
        ["GCV"] = () => Fit(Mixed(), Gamsel(o => o.Criterion = SelectionCriterion.Gcv)),
        ["Cp"] = () => Fit(Plain(), new SpamOptions { Criterion = SelectionCriterion.Cp, PathLength = 12 }),

        ["every basis"] = () => Fit(Table.Concrete, Gamsel(o => o.Features = EveryBasis())),
        ["feature options"] = () => Fit(Mixed(), Gamsel(o => o.Features = Constraints())),
        ["feature options, binary"] = () => Fit(Mixed(Messy.Binary), Gamsel(o =>
        {
            o.Features = Constraints();
            o.MinimumLambdaRatio = 0.05;
        })),
        ["sparse"] = () => Fit(Sparse(), new GamselOptions { AdaptivePower = 0, PathLength = 6, MinimumLambdaRatio = 0.1 }),
        ["one-hot, grouped folds"] = () => FitCustomers((ml, options) =>
        {
            options.RowGroupColumnName = "Age";
            return ml.Regression.Trainers.Gamsel(options);
        }),
        ["multiclass"] = () => FitCustomers((ml, options) =>
            ml.Transforms.Conversion.MapValueToKey("Label", "Tier").Append(ml.MulticlassClassification.Trainers.Gamsel(options))),
        ["after SplineBasis"] = () => FitCustomers((ml, options) =>
        {
            options.FeatureColumnName = "Basis";
            return ml.Transforms.SplineBasis("Basis", "Features").Append(ml.Regression.Trainers.Gamsel(options));
        }),

        ["group lasso"] = () => Fit(Mixed(), Spam(o => o.AdaptivePower = 1)),
        ["SCAD"] = () => Fit(Mixed(), Spam(o => o.Penalty = SpamPenalty.Scad)),
        ["MCP, binary"] = () => Fit(PlainBinary(), Spam(o => o.Penalty = SpamPenalty.Mcp)),
        ["sparsity-smoothness"] = () => Fit(Plain(), Spam(o => o.Penalty = SpamPenalty.SparsitySmoothness)),
        ["COSSO"] = () => Fit(Mixed(), Spam(o => o.Penalty = SpamPenalty.Cosso)),
        ["double penalty"] = () => Fit(Mixed(), new SpamOptions { Penalty = SpamPenalty.DoublePenalty, Features = Levels() }),
        ["double penalty, binary"] = () => Fit(PlainBinary(), new SpamOptions { Penalty = SpamPenalty.DoublePenalty }),
        ["kernel"] = () => Fit(Mixed(), Spam(o => o.Smoother = SmootherKind.Kernel)),
        ["local linear, binary"] = () => Fit(PlainBinary(), Spam(o => o.Smoother = SmootherKind.LocalLinear)),
        ["nearest neighbors"] = () => Fit(Plain(), Spam(o => o.Smoother = SmootherKind.NearestNeighbors)),
        ["smoothing spline, Poisson"] = () => Fit(Mixed("Poisson"), Spam(o =>
        {
            o.Smoother = SmootherKind.SmoothingSpline;
            o.Family = RegressionFamily.Poisson;
            o.Extrapolation = Extrapolation.Linear;
            o.AdaptivePower = 1;
        })),
        ["every smoother"] = () => Fit(Table.Concrete, Spam(o => o.Features = EverySmoother())),

        ["Pam1"] = () => Fit(Mixed(), new PamOptions { PathLength = 8, NumberOfFolds = 3, Features = Levels() }),
        ["Pam1, binary"] = () => Fit(PlainBinary(), new PamOptions { PathLength = 8, SlopeWeight = 1, AdaptivePower = 1 }),
        ["Pam2"] = () => Fit(Plain(), new PamOptions { Variant = PamVariant.Pam2, PathLength = 8, NumberOfFolds = 3 }),
    };

    /// <summary>Fits at the defaults. A better default may move them, but nothing else may.</summary>
    public static Dictionary<string, Func<StoredFit[]>> Defaults { get; } = new()
    {
        ["Gaussian"] = () => Fit(Mixed(), new GamselOptions { Features = Levels() }),
        ["concrete"] = () => Fit(Table.Concrete, new GamselOptions()),
        ["binary"] = () => Fit(PlainBinary(), new GamselOptions()),
        ["Poisson"] = () => Fit(Mixed("Poisson"), new GamselOptions { Family = RegressionFamily.Poisson, Features = Levels() }),
        ["tall"] = () => Fit(Table.Regression(6000, 5, 6), new GamselOptions()),
        ["tall, binary"] = () => Fit(Table.Classification(6000, 5, 7), new GamselOptions()),
        ["pairs"] = () => Fit(WithPair(), new GamselOptions { MaximumNumberOfPairs = 3 }),
        ["groups"] = () => Fit(WithGroups(), new GamselOptions { Features = [new() { Index = 3, RandomIntercept = true }] }),
    };

    private static Table WithPair() =>
        Table.Simulate(800, 5, 8, (x, random) => Table.Signal(x) + x[0] * x[3] + random.Normal());

    private static Table WithGroups() => Table
        .Simulate(600, 5, 9, (x, random) => Table.Signal(x) + Math.Sin(7 * Math.Floor(10 * x[3])) + random.Normal())
        .WithColumn(3, (x, _) => MathF.Floor(10 * x));

    private static Table Plain() => Table.Regression(200, 6, 1);

    private static Table PlainBinary() => Table.Classification(300, 6, 2);

    // Weights, offsets, missing values, a heavy tail, mostly zeros, levels, a flag and two near copies.
    private static Table Mixed(string loss = "Gaussian") => Messy.Simulate(loss, 240, 3);

    private static Table Sparse()
    {
        Table mails = Table.Spambase.Take(Enumerable.Range(0, 460).Select(i => 10 * i));
        return mails with { IsSparse = true };
    }

    private static FeatureOptions[] Levels() => [new() { Index = 5, Categorical = true }];

    private static FeatureOptions[] EveryBasis() =>
    [
        new() { Name = "cement", Basis = BasisKind.CubicSpline, KnotPlacement = KnotPlacement.Even },
        new() { Index = 1, Basis = BasisKind.Step },
        new() { Index = 2, Basis = BasisKind.Polynomial, BasisSize = 4 },
        new() { Index = 3, Basis = BasisKind.PseudoSpline, DegreesOfFreedom = 4 },
        new() { Index = 4, KnotPlacement = KnotPlacement.RowQuantiles, Extrapolation = Extrapolation.Flat },
        new() { Name = "age", Knots = [7, 28, 90] },
    ];

    private static FeatureOptions[] Constraints() =>
    [
        new() { Index = 0, AtMostLinear = true, Monotonicity = Monotonicity.Increasing },
        new() { Index = 1, Monotonicity = Monotonicity.Decreasing },
        new() { Index = 2, AlwaysKeep = true },
        new() { Index = 3, Monotonicity = Monotonicity.Increasing },
        new() { Index = 4, PenaltyWeight = 0.5 },
        new() { Index = 5, Categorical = true, AlwaysKeep = true },
        new() { Index = 7, Exclude = true },
    ];

    private static FeatureOptions[] EverySmoother() =>
    [
        new() { Index = 0, Smoother = SmootherKind.SmoothingSpline, Smoothing = SmoothingCriterion.Gcv },
        new() { Index = 1, Smoother = SmootherKind.SmoothingSpline, Smoothing = SmoothingCriterion.LeaveOneOut },
        new() { Index = 2, Smoother = SmootherKind.Kernel, Bandwidth = 30 },
        new() { Index = 3, Smoother = SmootherKind.LocalLinear, Span = 0.5 },
        new() { Index = 4, Smoother = SmootherKind.NearestNeighbors, Span = 0.3, AlwaysKeep = true },
        new() { Index = 5, AtMostLinear = true },
    ];

    private static GamselOptions Gamsel(Action<GamselOptions> change, double power = 0)
    {
        var options = new GamselOptions { AdaptivePower = power, PathLength = 10, NumberOfFolds = 3, Features = Levels() };
        change(options);
        return options;
    }

    private static SpamOptions Spam(Action<SpamOptions> change)
    {
        var options = new SpamOptions { PathLength = 8, NumberOfFolds = 3 };
        change(options);
        return options;
    }

    private static StoredFit[] Fit(Table table, AdditiveTrainerOptions options, Table validation = null)
    {
        options.Tolerance = ToOptimum;
        return FitAsIs(table, options, validation);
    }

    private static StoredFit[] FitAsIs(Table table, AdditiveTrainerOptions options, Table validation = null)
    {
        var ml = new MLContext(1);
        options.ExampleWeightColumnName = table.Weights is null ? null : "Weight";
        options.OffsetColumnName = table.Offsets is null ? null : "Offset";
        IDataView data = table.View(ml);
        IDataView heldOut = validation?.View(ml);
        ITransformer model = (options, table.IsBinary) switch
        {
            (GamselOptions gamsel, false) => ml.Regression.Trainers.Gamsel(gamsel).Fit(data, heldOut),
            (GamselOptions gamsel, true) => ml.BinaryClassification.Trainers.Gamsel(gamsel).Fit(data, heldOut),
            (SpamOptions spam, false) => ml.Regression.Trainers.Spam(spam).Fit(data, heldOut),
            (SpamOptions spam, true) => ml.BinaryClassification.Trainers.Spam(spam).Fit(data, heldOut),
            (_, false) => ml.Regression.Trainers.Pam((PamOptions)options).Fit(data, heldOut),
            (_, true) => ml.BinaryClassification.Trainers.Pam((PamOptions)options).Fit(data, heldOut),
        };
        return [StoredFit.Of(model.GetAdditiveModel(), RowsToScore(table.X))];
    }

    private static StoredFit[] FitCustomers(Func<MLContext, GamselOptions, IEstimator<ITransformer>> trainer)
    {
        var ml = new MLContext(1);

        // Whole years, so that customers share an age and it can group the folds.
        IEnumerable<Customer> customers = Customers.Simulate(300).Select(row => row with { Age = MathF.Round(row.Age) });
        IDataView raw = ml.Data.LoadFromEnumerable(customers);
        IDataView data = Customers.Featurize(ml).Fit(raw).Transform(raw);
        var options = new GamselOptions { AdaptivePower = 0, PathLength = 8, NumberOfFolds = 3, Tolerance = ToOptimum };
        ITransformer model = trainer(ml, options).Fit(data);

        bool isMulticlass = model.GetOutputSchema(data.Schema)["Score"].Type is VectorDataViewType;
        IEnumerable<AdditiveModelParameters> fits =
            isMulticlass ? model.GetMulticlassAdditiveModel().Classes : [model.GetAdditiveModel()];
        float[][] rows = RowsToScore([.. data.GetColumn<float[]>("Features")]);
        return [.. fits.Select(fit => StoredFit.Of(fit, rows))];
    }

    // Rows from all over the table, and one far outside it, where the terms extrapolate.
    private static float[][] RowsToScore(float[][] all)
    {
        float[][] rows = [.. Enumerable.Range(0, ScoredRows).Select(i => all[i * all.Length / ScoredRows])];
        return [.. rows, [.. rows[1].Select(x => 3 * x)]];
    }
}
