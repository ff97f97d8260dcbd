using CsCheck;
using Microsoft.ML.Data;
using Xunit.Abstractions;

namespace Microsoft.ML.Gamsel.Tests.Grouped;

public class RandomEffectTests(ITestOutputHelper output)
{
    private static readonly Table Waves = Panels.Simulate(
        150, 6, 1, (x, effect, random) => Math.Sin(2 * x[1]) + 0.8 * x[3] + effect + 0.5 * random.Normal());

    [Fact]
    public void Balanced_groups_get_the_variance_and_shrinkage_of_the_analysis_of_variance() =>
        Gen.Select(Gen.Int[5, 40], Gen.Int[2, 9], Gen.Double[0, 4], Gen.Double[-6, 6]).Check(10, sample =>
        {
            (int groups, int size, double spread, double logUnit) = sample;
            double unit = Math.Pow(10, logUnit);
            Table table = Panels.Simulate(
                groups, size, groups, (_, effect, random) => unit * (9 + spread * effect + random.Normal()), 0);
            table = table with { X = [.. table.X.Select(row => row[..1])], Names = ["g"] };
            double[] means =
                [.. Enumerable.Range(0, groups).Select(g => table.Y.Where((_, i) => i % groups == g).Average(y => (double)y))];
            double within = table.Y.Select((y, i) => Math.Pow(y - means[i % groups], 2)).Sum() / (groups * (size - 1));
            double between = means.Sum(mean => Math.Pow(mean - means.Average(), 2)) / (groups - 1);
            double reliability = Math.Max(1 - within / size / between, 0);
            AdditiveModelParameters model = table.Fit(new GamselOptions { Features = Panels.Random() });

            Assert.Equal(reliability, model.Spread() * model.Spread() / between, 0.002);
            Assert.Equal(1, model.Bias / means.Average(), 1e-6);
            Assert.All(means.Index(), own => Assert.Equal(
                reliability * (own.Item - model.Bias), model.Terms[0].Evaluate(own.Index), 0.005 * Math.Sqrt(between)));
        });

    [Theory]
    [MemberData(nameof(Messy.Losses), MemberType = typeof(Messy))]
    public void Every_family_finds_the_variance_and_the_terms(string loss)
    {
        // Messy draws classes at twice the score.
        double scale = loss == Messy.Binary ? 2 : 1;
        Table table = Panels.Simulate(300, 10, 2, (x, effect, random) =>
            Messy.Draw(loss, 0.6 * Math.Sin(2 * x[1]) + 0.4 * x[3] + 0.6 * effect, random));
        table = table with { IsBinary = loss == Messy.Binary };
        AdditiveModelParameters model = table.Fit(new GamselOptions
        {
            Family = loss == Messy.Binary ? default : Enum.Parse<RegressionFamily>(loss),
            Features = Panels.Random(),
        });

        Assert.Empty(model.Warnings);
        Assert.Equal([TermStatus.Categorical, TermStatus.Nonlinear, TermStatus.Zero, TermStatus.Linear], model.Statuses());
        Assert.Equal(0.6, model.Spread() / scale, 0.08);
        Assert.Equal(0.4, model.Term("u0").Slope / scale, 0.1);
        Assert.Equal(1.2, (model.Term("x").Evaluate(0.8) - model.Term("x").Evaluate(-0.8)) / scale, 0.2);
    }

    [Theory]
    [InlineData("SpikeSlab")]
    [InlineData("Paper")]
    [InlineData("Spam")]
    [InlineData("DoublePenalty")]
    [InlineData("Pam")]
    [InlineData("Boosting")]
    [InlineData("Stepwise")]
    public void Every_trainer_takes_them_beside_a_categorical_feature(string trainer)
    {
        var ml = new MLContext(1);
        Table table = Waves.WithColumn(2, (w, _) => MathF.Floor(w));
        table = table with { Y = [.. table.Y.Select((y, i) => y + (table.X[i][2] == 0 ? 1 : 0))] };
        List<FeatureOptions> own = [.. Panels.Random(), new() { Name = "w", Categorical = true }];
        RegressionCatalog.RegressionTrainers trainers = ml.Regression.Trainers;
        IEstimator<ITransformer> estimator = trainer switch
        {
            "SpikeSlab" => trainers.SpikeSlab(new SpikeSlabOptions { Features = own }),
            "Paper" => trainers.Gamsel(new GamselOptions { AdaptivePower = 0, Features = own }),
            "Spam" => trainers.Spam(new SpamOptions { Features = own }),
            "DoublePenalty" => trainers.Spam(new SpamOptions { Penalty = SpamPenalty.DoublePenalty, Features = own }),
            "Pam" => trainers.Pam(new PamOptions { Features = own }),
            "Boosting" => trainers.AdditiveBoosting(new AdditiveBoostingOptions { Features = own }),
            _ => trainers.AdditiveStepwise(new AdditiveStepwiseOptions { Features = own }),
        };
        AdditiveModelParameters model = estimator.Fit(table.View(ml)).GetAdditiveModel();

        Assert.Equal(1, model.Spread(), 0.15);
        Assert.Equal(1.6, model.Term("u0").Evaluate(1) - model.Term("u0").Evaluate(-1), 0.45);
        Assert.Equal(2, model.Term("x").Evaluate(0.8) - model.Term("x").Evaluate(-0.8), 0.25);
        Assert.Equal(1, model.Term("w").Evaluate(0) - model.Term("w").Evaluate(1), 0.2);
    }

    [Fact]
    public void Evidence_counts_groups_between_them_and_is_rid_of_their_noise_within_them()
    {
        // The line in x is 4.5 standard errors within groups, and would be under 1 against the groups' variance.
        AdditiveModelParameters[] models = [.. Enumerable.Range(0, 8).Select(seed => Panels
            .Simulate(30, 20, seed, (x, effect, random) => 0.16 * x[1] + 5 * effect + random.Normal(), constant: 5)
            .Fit(new GamselOptions { Features = Panels.Random() }))];
        int useless = models.Sum(model => model.Terms.Skip(3).Count(term => term.Status != TermStatus.Zero));
        int found = models.Count(model => model.Term("x").Status != TermStatus.Zero);
        output.WriteLine($"Kept {useless} of 40 useless features, and found {found} of 8 lines.");

        Assert.InRange(useless, 0, 4);
        Assert.InRange(found, 7, 8);
        Assert.All(models, model => Assert.Empty(model.Warnings));
    }

    [Fact]
    public void Slopes_are_scored_and_saved_and_a_new_or_missing_group_gets_the_average()
    {
        Table table = Panels.Simulate(60, 12, 4, (x, effect, random) => effect + (1 + effect / 2) * x[1] + 0.3 * random.Normal())
            .WithColumn(0, (g, i) => i % 50 == 7 ? float.NaN : g)
            .WithColumn(1, (x, i) => i % 40 == 3 ? float.NaN : x);
        ITransformer trained = table.Train(new GamselOptions { Features = Panels.Random("x") });
        AdditiveModelParameters model = trained.GetAdditiveModel();
        Table unknown = table.WithColumn(0, (_, i) => i % 2 == 0 ? 999 : float.NaN);
        PairFunction slopes = Assert.Single(model.Pairs);
        double[] sums = [.. model.LinkScores(table).Select((sum, i) => sum + slopes.Evaluate(table.X[i][0], table.X[i][1]))];
        double squares = sums.Select((sum, i) => Math.Pow(table.Y[i] - sum, 2)).Sum();

        Assert.Equal(0.5, slopes.RandomStandardDeviation.Value, 0.1);
        Fitting.AssertClose(sums, trained.Scores(table).Select(score => (double)score), 1e-5);
        Assert.Equal(1 - squares / table.Y.Sum(y => Math.Pow(y - table.Y.Average(), 2)), model.Path.DevianceExplained[0], 1e-5);
        Assert.All(trained.Scores(unknown).Index(), own => Assert.Equal(
            model.Bias + model.Terms.Skip(1).Sum(term => term.Evaluate(unknown.X[own.Index][term.Slot])), own.Item, 1e-5));
        Assert.Equal(slopes.Evaluate(3, 1), AdditiveModel.FromJson(model.ToJson()).Pairs[0].Evaluate(3, 1));
    }

    [Fact]
    public void A_one_hot_group_of_mostly_single_rows_is_no_identifier()
    {
        var ml = new MLContext(1);
        var random = new Random(2);
        double[] effects = [.. Enumerable.Range(0, 1000).Select(_ => 2 * random.Normal())];
        IDataView data = ml.Data.LoadFromEnumerable([.. Enumerable.Range(0, 1200).Select(i =>
            new Customer { City = $"c{i % 1000}", Age = i % 7, Label = (float)(effects[i % 1000] + i % 7 + random.Normal()) })]);
        var options = new GamselOptions { Features = [new() { Name = "City", RandomIntercept = true }] };
        AdditiveModelParameters model = ml.Transforms.Categorical.OneHotEncoding("City")
            .Append(ml.Transforms.Concatenate("Features", "Age", "City"))
            .Append(ml.Regression.Trainers.Gamsel(options))
            .Fit(data)
            .GetAdditiveModel();

        Assert.Empty(model.Warnings);
        Assert.Equal(2, model.Term("City").RandomStandardDeviation.Value, 0.15);
    }

    [Fact]
    public void Rare_events_do_not_trade_the_bias_for_variance()
    {
        Table table = Panels.Simulate(2000, 10, 1, (_, effect, random) => Messy.Draw(Messy.Binary, (effect - 4.5) / 2, random));
        AdditiveModelParameters model =
            (table with { IsBinary = true }).Fit(new GamselOptions { BasisSize = 1, Features = Panels.Random() });

        Assert.Equal(1, model.Spread(), 0.25);
        Assert.Equal(-4.5, model.Bias, 0.25);
    }

    [Fact]
    public void Many_levels_that_are_always_kept_leave_room_for_other_terms()
    {
        Table table = Waves.WithColumn(2, (_, i) => i % 131);
        AdditiveModelParameters model = table.Fit(
            new GamselOptions { Features = [.. Panels.Random(), new() { Name = "w", Categorical = true, AlwaysKeep = true }] });

        Assert.Empty(model.Warnings);
        Assert.Equal(2, model.Term("x").Evaluate(0.8) - model.Term("x").Evaluate(-0.8), 0.25);
    }

    [Fact]
    public void A_sparse_feature_fits_as_the_same_one_shifted()
    {
        Table sparse = Waves.WithColumn(2, (w, _) => w > 1 ? MathF.Round(16 * w) / 16 : 0) with { IsSparse = true };
        Table dense = sparse.WithColumn(2, (w, _) => w + 1) with { IsSparse = false };

        Fitting.AssertClose(Scores(dense), Scores(sparse), 1e-3);

        static double[] Scores(Table table) =>
            table.Fit(new GamselOptions { Lambda = 0, BasisSize = 4, Features = Panels.Random() }).LinkScores(table);
    }

    [Fact]
    public void Threads_change_nothing()
    {
        Table table = Panels.Simulate(2000, 5, 3, (x, effect, random) => x[1] + effect + random.Normal());
        string[] files = [.. new[] { 1, 3 }.Select(threads =>
            table.Fit(new GamselOptions { NumberOfThreads = threads, BasisSize = 4, Features = Panels.Random("x") }).ToJson())];

        Assert.Equal(files[0], files[1]);
    }

    [Fact]
    public void Labels_that_a_group_decides_give_a_finite_model()
    {
        Table numbers = Panels.Simulate(40, 5, 5, (_, effect, _) => effect);
        Table classes = numbers with { Y = [.. numbers.Y.Select(y => y > 0 ? 1f : 0)], IsBinary = true };
        AdditiveModelParameters exact = numbers.Fit(new GamselOptions { Features = Panels.Random() });
        AdditiveModelParameters separated = classes.Fit(new GamselOptions { Features = Panels.Random() });
        AdditiveModelParameters constant =
            (numbers with { Y = new float[200] }).Fit(new GamselOptions { Features = Panels.Random() });

        Fitting.AssertClose([.. numbers.Y.Select(y => (double)y)], exact.LinkScores(numbers), 1e-3);
        Assert.Contains(separated.Warnings, warning => warning.Contains("no finite estimate", StringComparison.Ordinal));
        Assert.Equal(classes.Y.Select(y => y > 0), separated.LinkScores(classes).Select(score => score > 0));
        Assert.All(constant.Statuses(), status => Assert.Equal(TermStatus.Zero, status));
    }

    [Fact]
    public void What_is_not_heeded_is_warned_of()
    {
        var ml = new MLContext(1);
        IDataView data = Waves.View(ml);
        AdditiveModelParameters validated =
            ml.Regression.Trainers.Gamsel(new GamselOptions { Features = Panels.Random() }).Fit(data, data).GetAdditiveModel();
        AdditiveModelParameters ordered = Waves.Fit(new GamselOptions { ConsecutiveFolds = true, Features = Panels.Random() });

        Assert.Contains("validation data", Assert.Single(validated.Warnings), StringComparison.Ordinal);
        Assert.Contains("ConsecutiveFolds", Assert.Single(ordered.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void What_cannot_be_fitted_is_refused()
    {
        var ml = new MLContext(1);
        IDataView expanded = ml.Transforms.SplineBasis("Features").Fit(Waves.View(ml)).Transform(Waves.View(ml));
        Action[] fits =
        [
            () => Fit(Waves, [.. Panels.Random(), new() { Name = "w", RandomIntercept = true }]),
            () => Fit(Waves, Panels.Random("nothing")),
            () => Fit(Waves, Panels.Random("g")),
            () => Fit(Waves, Panels.Random("x", "x")),
            () => Fit(Waves, [.. Panels.Random("x"), new() { Name = "x", Period = 3 }]),
            () => Fit(Waves, [.. Panels.Random("x"), new() { Name = "x", Monotonicity = Monotonicity.Increasing }]),
            () => Fit(Waves.WithColumn(1, (_, _) => 1), Panels.Random("x")),
            () => Fit(Waves.WithColumn(2, (_, i) => 2 * Waves.X[i][1]), Panels.Random("x", "w")),
            () => Fit(Waves.WithColumn(0, (_, i) => i), Panels.Random()),
            () => Fit(Waves.WithColumn(0, (_, _) => 1), Panels.Random()),
            () => ml.Regression.Trainers.Spam(new SpamOptions { Smoother = SmootherKind.Kernel, Features = Panels.Random() })
                .Fit(Waves.View(ml)),
            () => ml.Transforms.SplineBasis("Features", options: new BasisOptions { Features = Panels.Random() }),
            () => ml.Regression.Trainers.Gamsel(new GamselOptions { Features = Panels.Random() }).Fit(expanded),
        ];
        var streamed = new GamselOptions { MemoryBudgetInMegabytes = 0, Features = Panels.Random() };

        Assert.All(fits, fit => Assert.Matches("Random(Intercept|Slopes)", Assert.ThrowsAny<ArgumentException>(fit).Message));
        Assert.Matches("MemoryBudgetInMegabytes", Assert.Throws<InvalidOperationException>(() => Waves.Fit(streamed)).Message);

        static void Fit(Table table, List<FeatureOptions> features) => table.Fit(new GamselOptions { Features = features });
    }
}
