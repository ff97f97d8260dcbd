using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Tests.Integration;
using Xunit.Abstractions;

namespace Microsoft.ML.Gamsel.Tests.Methods;

/// <summary>What boosting and both stepwise searches must all do.</summary>
public class GreedyTrainerTests(ITestOutputHelper output)
{
    private const string Boosting = "Boosting";

    public static TheoryData<string> Methods => [Boosting, .. Enum.GetNames<StepwiseSearch>()];

    [Theory]
    [InlineData(Boosting, 60)]
    [InlineData("Backfitting", 7)]
    public void Four_true_features_are_found_among_300_on_200_rows(string method, int mostKept)
    {
        Table table = Table.Simulate(200, 300, 1, (x, random) => Table.Signal(x) - x[3] + random.Normal());
        ShapeFunction[] kept =
        [
            .. table.FitBy(Options(method))
            .Terms.Where(term => term.Status != TermStatus.Zero)
            .OrderByDescending(term => term.Importance),
        ];
        output.WriteLine($"{method} keeps {kept.Length}");

        Assert.Equal([0, 1, 2, 3], kept.Take(4).Select(term => term.Slot).Order());
        Assert.InRange(kept.Length, 4, mostKept);
    }

    [Theory]
    [MemberData(nameof(Messy.Losses), MemberType = typeof(Messy))]
    public void Every_loss_takes_levels_missing_values_weights_and_offsets(string loss) => Assert.All(Methods.Cast<object[]>(), method =>
    {
        Table table = Messy.Simulate(loss, 1200, 1);
        AdditiveTrainerOptions options = Options((string)method[0], loss);
        (options.Criterion, options.BasisSize) = (SelectionCriterion.Aic, 6);
        AdditiveModelParameters fit = table.FitBy(options);
        ShapeFunction bowl = fit.Terms[2], levels = fit.Terms[5];
        double unit = table.IsBinary ? 0.8 : 0.4;

        Assert.DoesNotContain(false, fit.Path.Converged);
        Assert.Equal(2.25, (bowl.Evaluate(-1.5) + bowl.Evaluate(1.5) - 2 * bowl.Evaluate(0)) / 2 / unit, 0.6);
        Assert.Equal(2, (levels.Evaluate(float.NaN) + levels.Evaluate(-2) - 2 * levels.Evaluate(0)) / 2 / unit, 0.8);
    });

    [Theory]
    [MemberData(nameof(Methods))]
    public void Routes_streaming_sparse_rows_and_threads_give_one_path(string method)
    {
        Table table = Messy.Simulate("Gaussian", 300, 2);
        AdditiveModelParameters expected = Fit(table, options => options.Route = Route.Gram);

        Messy.AssertSamePath(expected, Fit(table, options => options.Route = Route.Residual), table, 1e-3);
        Messy.AssertSamePath(expected, Fit(table, options => options.MemoryBudgetInMegabytes = 0), table, 1e-6);
        Messy.AssertSamePath(expected, Fit(table with { IsSparse = true }, options => options.Route = Route.Gram), table, 1e-5);
        Assert.Equal(expected.ToJson(), Fit(table, options => (options.Route, options.NumberOfThreads) = (Route.Gram, 3)).ToJson());

        AdditiveModelParameters Fit(Table rows, Action<AdditiveTrainerOptions> change)
        {
            AdditiveTrainerOptions options = Options(method, "Gaussian");
            (options.BasisSize, options.NumberOfThreads, options.MaximumNumberOfIterations, options.PathLength) = (6, 1, 150, 10);
            change(options);
            return rows.FitBy(options);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Validation_losses_are_those_of_the_steps(string method)
    {
        var ml = new MLContext(1);
        Table train = Table.Classification(300, 4, 1), held = Table.Classification(200, 4, 2);
        var trainer = (AdditiveBinaryTrainer)AnyTrainer.Of(Options(method), ml, isBinary: true);
        RegularizationPath path = trainer.Fit(train.View(ml), held.View(ml)).GetAdditiveModel().Path;
        double[] expected = [.. path.Lambdas.Select((_, step) =>
            path.At(step).LinkScores(held).Zip(held.Y, (eta, y) => 2 * (Math.Log(1 + Math.Exp(eta)) - y * eta)).Average())];

        Fitting.AssertClose(expected, path.ValidationLosses, 1e-6);
        Assert.Equal(expected.Min(), expected[path.SelectedIndex], 1e-9);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Features_can_be_kept_left_out_or_held_to_a_line(string method)
    {
        AdditiveTrainerOptions options = Options(method);
        options.Features =
        [
            new() { Index = 0, Exclude = true },
            new() { Index = 1, AtMostLinear = true },
            new() { Index = 3, AlwaysKeep = true },
        ];
        AdditiveModelParameters fit = Table.Regression(400, 4, 1).FitBy(options);

        Assert.Equal([TermStatus.Zero, TermStatus.Linear], fit.Statuses()[..2]);
        Assert.Equal([TermStatus.Zero, TermStatus.Zero, TermStatus.Zero, TermStatus.Linear], fit.Path.At(0).Statuses());
        Assert.NotEqual(TermStatus.Zero, fit.Terms[3].Status);
    }

    [Theory]
    [InlineData(Boosting, "Gaussian")]
    [InlineData(Boosting, Messy.Binary)]
    [InlineData("Backfitting", "Gaussian")]
    [InlineData("Backfitting", Messy.Binary)]
    public void Cycles_and_random_intercepts_are_fitted(string method, string loss)
    {
        Table table = Table.Simulate(900, 3, 1, (x, random) =>
            Messy.Draw(loss, Math.Sin(Math.PI * x[0] / 2 + 1) + 0.5 * x[1] + GroupEffect(Group(x[2])), random));
        AdditiveTrainerOptions options = Options(method);
        options.Features = [new() { Index = 0, Period = 4 }, new() { Index = 2, RandomIntercept = true }];
        AdditiveModelParameters fit = (table.WithColumn(2, (x, _) => Group(x)) with { IsBinary = loss == Messy.Binary }).FitBy(options);
        double unit = loss == Messy.Binary ? 2 : 1;

        Assert.All([-2, -0.5, 0.4, 5], x => Assert.Equal(Math.Sin(Math.PI * x / 2 + 1), fit.Terms[0].Evaluate(x) / unit, 0.3));
        Assert.Equal(0.5, fit.Terms[1].Slope / unit, 0.15);
        Assert.InRange(
            Enumerable.Range(0, 20).Average(group => Math.Abs(fit.Terms[2].Evaluate(group) / unit - GroupEffect(group))),
            0,
            0.25);

        static int Group(float x) => (int)(5 * (x + 2));
        static double GroupEffect(int group) => group % 2 - 0.5;
    }

    [Theory]
    [InlineData(Boosting, "Gaussian")]
    [InlineData("Backfitting", "Gaussian")]
    [InlineData("Backfitting", Messy.Binary)]
    public void Steps_and_two_levels_are_found_beside_thousands_of_idle_levels(string method, string loss)
    {
        Table table = Table.Simulate(5000, 3, 1, (x, random) => Messy.Draw(loss, (x[0] > 0 ? 1 : 0) - (x[1] > 1 ? 1 : 0), random))
            .WithColumn(1, (x, _) => x > 1 ? 1 : 0)
            .WithColumn(2, (x, _) => MathF.Round(500 * x));
        AdditiveTrainerOptions options = Options(method);
        options.Features =
        [
            new() { Index = 0, Basis = BasisKind.Step, Knots = [-1, 0, 1] },
            new() { Index = 1, Categorical = true },
            new() { Index = 2, Categorical = true },
        ];
        IReadOnlyList<ShapeFunction> terms = (table with { IsBinary = loss == Messy.Binary }).FitBy(options).Terms;
        double unit = loss == Messy.Binary ? 2 : 1;

        Assert.Equal(1, (terms[0].Evaluate(0.5) - terms[0].Evaluate(-0.5)) / unit, 0.15);
        Assert.Equal(-1, (terms[1].Evaluate(1) - terms[1].Evaluate(0)) / unit, 0.15);

        // At the price of AIC, heavily shrunk noise breaks even. Unshrunk, it would be over 0.3.
        Assert.InRange(terms[2].Importance / unit, 0, 0.1);
    }

    [Theory]
    [InlineData(Boosting)]
    [InlineData("Backfitting")]
    public void A_quantile_has_its_share_of_new_labels_below_it(string method)
    {
        AdditiveTrainerOptions options = Options(method);
        (options.Family, options.QuantileLevel) = (RegressionFamily.Quantile, 0.9);
        Table test = Draw(4000, 2);
        double[] scores = Draw(1000, 1).FitBy(options).LinkScores(test);

        Assert.All(
            [-1, 1],
            side => Assert.Equal(
                0.9,
                Enumerable.Range(0, test.Rows).Where(i => side * test.X[i][1] > 0).Average(i => test.Y[i] < scores[i] ? 1 : 0),
                0.04));

        static Table Draw(int rows, int seed) =>
            Table.Simulate(rows, 3, seed, (x, random) => x[0] * x[0] + (2.5 + x[1]) * random.Normal() / 3);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_wild_label_hides_nothing_from_huber_loss(string method)
    {
        Table table = Table.Regression(300, 3, 1, noise: 0.3);
        table.Y[7] = 1e9f;
        AdditiveTrainerOptions options = Options(method);
        options.Family = RegressionFamily.Huber;
        Assert.Equal(1, table.FitBy(options).Terms[0].Slope, 0.15);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_pipeline_saves_and_loads_whole(string method)
    {
        var ml = new MLContext(1);
        IDataView data = ml.Data.LoadFromEnumerable(Customers.Simulate(300));
        ITransformer model = Customers.Featurize(ml).Append(AnyTrainer.Of(Options(method), ml, isBinary: false)).Fit(data);
        string json = model.GetAdditiveModel().ToJson();

        Assert.Contains(TermStatus.Nonlinear, model.GetAdditiveModel().Statuses());
        Assert.Equal(Reloading.Describe(model), Reloading.Describe(ml.Reloaded(model, data.Schema)));
        Assert.Equal(json, AdditiveModelParameters.FromJson(json).ToJson());
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Cancellation_stops_training_within_a_few_steps(string method)
    {
        var ml = new MLContext(1);
        using var cancellation = new CancellationTokenSource();
        int reports = 0;
        var progress = new OnProgress(_ =>
        {
            if (++reports == 3)
                cancellation.Cancel();
        });
        var trainer = (AdditiveRegressionTrainer)AnyTrainer.Of(Options(method), ml, isBinary: false);

        Assert.Throws<OperationCanceledException>(() => trainer.Fit(Table.Concrete.View(ml), null, progress, cancellation.Token));
        Assert.InRange(reports, 3, 10);
    }

    [Fact]
    public void Options_that_do_not_apply_are_refused_by_name()
    {
        FeatureOptions[] rising = [new() { Index = 0, Monotonicity = Monotonicity.Increasing }];
        (string Name, AdditiveTrainerOptions Options)[] cases =
        [
            ("Lambda", new AdditiveBoostingOptions { Lambda = 0.1 }),
            ("MinimumLambdaRatio", new AdditiveBoostingOptions { MinimumLambdaRatio = 0.1 }),
            ("AdaptivePower", new AdditiveBoostingOptions { AdaptivePower = 1 }),
            ("DegreesOfFreedom", new AdditiveBoostingOptions { DegreesOfFreedom = 4 }),
            ("PenaltyWeight", new AdditiveBoostingOptions { Features = [new() { Index = 0, PenaltyWeight = 2 }] }),
            ("Monotonicity", new AdditiveBoostingOptions { Features = rising }),
            ("LearningRate", new AdditiveBoostingOptions { LearningRate = 0 }),
            ("LearningRate", new AdditiveBoostingOptions { LearningRate = 1.5 }),
            ("MinimumLambdaRatio", new AdditiveStepwiseOptions { MinimumLambdaRatio = 0.1 }),
            ("AdaptivePower", new AdditiveStepwiseOptions { AdaptivePower = 1 }),
            ("Monotonicity", new AdditiveStepwiseOptions { Features = rising }),
            ("Search", new AdditiveStepwiseOptions { Search = (StepwiseSearch)7 }),
        ];
        Assert.All(cases, each =>
            Assert.Equal(
                each.Name,
                Assert.ThrowsAny<ArgumentException>(() => AnyTrainer.Of(each.Options, new MLContext(), isBinary: false))
                    .ParamName));
    }

    // Few and long iterations keep boosting's tests quick.
    private static AdditiveTrainerOptions Options(string method) => method == Boosting
        ? new AdditiveBoostingOptions { LearningRate = 0.3, MaximumNumberOfIterations = 300 }
        : new AdditiveStepwiseOptions { Search = Enum.Parse<StepwiseSearch>(method) };

    private static AdditiveTrainerOptions Options(string method, string messyLoss)
    {
        AdditiveTrainerOptions options = Options(method);
        GamselOptions messy = Messy.Options(messyLoss);
        (options.Family, options.HuberDelta, options.Features) = (messy.Family, messy.HuberDelta, messy.Features);
        (options.NegativeBinomialTheta, options.FixedLoss) = (messy.NegativeBinomialTheta, messy.FixedLoss);
        return options;
    }
}
