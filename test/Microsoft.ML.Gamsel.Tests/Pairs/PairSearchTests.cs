using MathNet.Numerics.Distributions;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Tests.Evidence;

namespace Microsoft.ML.Gamsel.Tests.Pairs;

public class PairSearchTests
{
    private static readonly Table Product = PairTables.Product(800, 1);

    private static readonly Table NewRows = PairTables.Product(2000, 2);

    private static readonly AdditiveModelParameters Model = Product.Fit(Searching());

    [Fact]
    public void A_pair_of_features_with_no_effect_alone_is_found()
    {
        Assert.Equal(["c:d"], Model.PairNames());
        Assert.Equal([TermStatus.Linear, TermStatus.Zero, TermStatus.PairOnly, TermStatus.PairOnly], Model.Statuses());
        Assert.InRange(Error(Model), 0, 0.1);
    }

    [Fact]
    public void Bias_terms_and_pairs_sum_to_the_score_also_when_saved()
    {
        var loaded = AdditiveModelParameters.FromJson(Model.ToJson());
        foreach ((float[] x, double single) in NewRows.X.Zip(Model.LinkScores(NewRows)).Take(50))
            Assert.Equal(single + Model.Pairs[0].Evaluate(x[2], x[3]), loaded.Score(x), 1e-5);
    }

    [Fact]
    public void The_fits_figures_count_the_pairs()
    {
        double mean = Product.Y.Average();
        double left = Product.X.Zip(Product.Y, (x, y) => Math.Pow(y - Model.Score(x), 2)).Average();
        int step = Model.Path.SelectedIndex;

        Assert.Equal(1 - left / Product.Y.Average(y => (y - mean) * (y - mean)), Model.Path.DevianceExplained[step], 1e-5);
        double ofPairs = 2 * left * Model.Pairs[0].DegreesOfFreedom / Product.Rows;
        Assert.InRange(Model.Path.ValidationLosses[step], left + ofPairs, 1.1 * left);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.8)]
    public void An_additive_truth_keeps_no_pair_and_gives_the_plain_model(double correlation)
    {
        Table[] tables = [.. Enumerable.Range(0, 10).Select(seed => PairTables.Correlated(
            400, 4, seed, correlation, (x, random) => Table.Signal(x) + Math.Exp(x[3] / 2) * random.Normal()))];

        AdditiveModelParameters[] models = [.. tables.Select(table => table.Fit(Searching()))];

        Assert.InRange(models.Count(model => model.Pairs.Count > 0), 0, 1);
        int first = Array.FindIndex(models, model => model.Pairs.Count == 0);
        Assert.Equal(tables[first].Fit().ToJson(), models[first].ToJson());
    }

    [Theory]
    [InlineData(RegressionFamily.Poisson)]
    [InlineData(RegressionFamily.Gamma)]
    [InlineData(RegressionFamily.Tweedie)]
    [InlineData(RegressionFamily.Huber)]
    [InlineData(RegressionFamily.Quantile)]
    [InlineData(RegressionFamily.NegativeBinomial)]
    public void Every_family_finds_it(RegressionFamily family)
    {
        bool isLog = family is not (RegressionFamily.Huber or RegressionFamily.Quantile);
        Table table = PairTables.Product(1000, 1, (eta, random) => family switch
        {
            _ when !isLog => eta + 0.5 * StudentT.Sample(random, 0, 1, 2),
            RegressionFamily.Gamma => Math.Exp(eta) * Gamma.Sample(random, 4, 4),
            _ => Poisson.Sample(random, Math.Exp(eta)),
        });

        AdditiveModelParameters model = table.Fit(new() { MaximumNumberOfPairs = 3, Family = family });

        Assert.Equal(["c:d"], model.PairNames());
        Assert.InRange(Error(model), 0, 0.2);
    }

    [Fact]
    public void Classifiers_and_other_trainers_find_it()
    {
        var ml = new MLContext(1);
        Table classes = PairTables.Product(1500, 1, (eta, random) => random.NextDouble() < 1 / (1 + Math.Exp(-eta)) ? 1 : 0);
        var spam = ml.Regression.Trainers.Spam(new SpamOptions { MaximumNumberOfPairs = 3 });

        Assert.Equal(["c:d"], (classes with { IsBinary = true }).Fit(Searching()).PairNames());
        Assert.Equal(["c:d"], Product.Sample(new() { MaximumNumberOfPairs = 3, NumberOfSweeps = 100 }).PairNames());
        Assert.Equal(["c:d"], spam.Fit(Product.View(ml)).GetAdditiveModel().PairNames());
    }

    [Fact]
    public void Separated_classes_give_a_finite_model()
    {
        Table table = Table.Simulate(400, 3, 1, (x, _) => x[0] * x[1] > 0 ? 1 : 0) with { IsBinary = true };

        AdditiveModelParameters model = table.Fit(Searching());

        Assert.InRange(table.X.Zip(table.Y).Count(row => model.Score(row.First) > 0 == row.Second > 0), 380, 400);
    }

    [Fact]
    public void Offsets_weights_and_units_do_not_change_it()
    {
        Table shifted = Product with
        {
            Y = [.. Product.X.Zip(Product.Y, (x, y) => 1000 * (y + x[0] * x[1]))],
            Offsets = [.. Product.X.Select(x => 1000 * x[0] * x[1])],
            Weights = [.. Product.X.Select(_ => 7f)],
        };

        AdditiveModelParameters model = shifted.Fit(Searching());

        Assert.Equal(["c:d"], model.PairNames());
        Assert.Equal(Model.Pairs[0].Evaluate(1, 1.5), model.Pairs[0].Evaluate(1, 1.5) / 1000, 0.01);
    }

    [Fact]
    public void Threads_sparse_rows_and_streaming_do_not_change_it()
    {
        Table table = Product.WithColumn(3, (x, i) => i % 10 == 0 ? x : 0);
        double[] expected = Scores(table.Fit(new() { MaximumNumberOfPairs = 3, NumberOfThreads = 1 }));

        Assert.Equal(expected, Scores(table.Fit(new() { MaximumNumberOfPairs = 3, NumberOfThreads = 3 })));
        Fitting.AssertClose(expected, Scores((table with { IsSparse = true }).Fit(Searching())), 1e-3);
        Fitting.AssertClose(expected, Scores(table.Fit(new() { MaximumNumberOfPairs = 3, MemoryBudgetInMegabytes = 0 })), 1e-3);

        static double[] Scores(AdditiveModelParameters model) =>
            model.Pairs.Count == 1 ? [.. NewRows.X.Select(x => (double)model.Score(x))] : null;
    }

    [Fact]
    public void Rows_that_do_not_fit_in_memory_are_sampled_with_a_warning()
    {
        AdditiveModelParameters model = PairTables.Product(10_000, 1).Fit(new() { MaximumNumberOfPairs = 1, MemoryBudgetInMegabytes = 0 });

        Assert.InRange(Error(model), 0, 0.06);
        Assert.Contains("40% of the rows", Assert.Single(model.Warnings));
    }

    [Fact]
    public void Levels_and_missing_values_take_part()
    {
        var ml = new MLContext(1);
        Customer[] rows = Customers.Simulate(3000);
        foreach (Customer row in rows)
            row.Label += (float)Extra(row);
        IDataView data = ml.Data.LoadFromEnumerable(rows);

        ITransformer model = Customers.Featurize(ml).Append(ml.Regression.Trainers.Gamsel(Searching())).Fit(data);

        AdditiveModelParameters fit = model.GetAdditiveModel();
        Assert.Equal(["Age:City", "City:Plan", "Income:Noise"], fit.PairNames().Order());
        Assert.InRange(model.Column(data).Zip(rows, (score, row) => Math.Pow(score - row.Label, 2)).Average(), 0.22, 0.28);
        Assert.Equal(0, fit.Pairs.Single(pair => pair.Second.Name == "Plan").Evaluate(0, 99));

        static double Extra(Customer row) => (row.City == "Oslo" ? Math.Sin(row.Age / 6) : 0)
            + (row is { City: "Lima", Plan: "plan2" } ? 1.5 : 0)
            + (float.IsNaN(row.Income) ? row.Noise : 0);
    }

    [Fact]
    public void Each_class_gets_its_own_pairs()
    {
        var ml = new MLContext(1);
        Table table = Table.Simulate(1200, 4, 1, (x, random) =>
            x[1] + random.Normal() > 1.5 ? 2 : x[2] * x[3] + random.Normal() > 0 ? 1 : 0) with
        { Names = Product.Names };

        MulticlassAdditiveModelParameters model = ml.Transforms.Conversion.MapValueToKey("Label")
            .Append(ml.MulticlassClassification.Trainers.Gamsel(new GamselOptions { MaximumNumberOfPairs = 1 }))
            .Fit(table.View(ml))
            .GetMulticlassAdditiveModel();

        Assert.Equal(2, model.Classes.Count(own => own.PairNames() is ["c:d"]));
    }

    [Fact]
    public void Groups_of_rows_are_not_memorized()
    {
        int withPairs = Enumerable.Range(0, 5).Count(seed =>
        {
            var ml = new MLContext(1);
            var random = new Random(seed);
            Table subjects = Table.Simulate(80, 3, seed, (x, own) => x[0] + own.Normal());
            GroupedRow[] rows = [.. subjects.X.SelectMany((x, i) => Enumerable.Range(0, 15).Select(_ =>
                new GroupedRow { Features = x, Label = (float)(subjects.Y[i] + 0.3 * random.Normal()), Subject = i }))];
            var options = new GamselOptions { MaximumNumberOfPairs = 3, RowGroupColumnName = "Subject" };
            return ml.Regression.Trainers.Gamsel(options).Fit(ml.Data.LoadFromEnumerable(rows)).GetAdditiveModel().Pairs.Count > 0;
        });

        Assert.InRange(withPairs, 0, 1);
    }

    [Fact]
    public void With_pairs_off_the_summary_names_one_that_would_explain_much()
    {
        AdditiveModelParameters model = Product.Fit();

        Assert.Empty(model.Pairs);
        Assert.Matches("c.*d.*MaximumNumberOfPairs", model.Summary().ReplaceLineEndings(" "));
        Assert.DoesNotContain("MaximumNumberOfPairs", Table.Regression(800, 6, 1).Fit().Summary());
    }

    [Fact]
    public void Pairs_can_be_named_and_forbidden()
    {
        Assert.Equal(["a:b"], Product.Fit(new() { Pairs = [new() { First = "b", Second = "a" }] }).PairNames());
        Assert.Empty(Product.Fit(Searching(new PairOptions { First = "d", Second = "c", Exclude = true })).Pairs);
        Assert.Empty(Product.Fit(Searching(new PairOptions { First = "d", Exclude = true })).Pairs);
    }

    [Fact]
    public void A_monotone_feature_is_in_no_pair()
    {
        GamselOptions options = Searching();
        options.Features = [new() { Name = "c", Monotonicity = Monotonicity.Increasing }];
        Assert.Empty(Product.Fit(options).Pairs);

        options.Pairs = [new() { First = "c", Second = "d" }];
        Assert.Matches(@"Pairs\[0\].*'c'.*monotone", Assert.Throws<ArgumentException>(() => Product.Fit(options)).Message);
    }

    [Theory]
    [InlineData("a", "e", "'e'.*not in the feature vector")]
    [InlineData("a", "a", "'a' twice")]
    [InlineData("a", null, "two features")]
    public void A_bad_pair_is_refused(string first, string second, string message) => Assert.Matches(
        message,
        Assert.Throws<ArgumentException>(() => Product.Fit(Searching(new PairOptions { First = first, Second = second }))).Message);

    [Fact]
    public void A_search_past_the_limit_is_refused() => Assert.Matches(
        "MaximumNumberOfPairs.*2001 features.*2000",
        Assert.Throws<ArgumentException>(() => Table.Regression(20, 2001, 1).Fit(Searching())).Message);

    [Fact]
    public void A_search_can_be_cancelled()
    {
        var ml = new MLContext(1);
        using var source = new CancellationTokenSource();
        var progress = new OnProgress(report => (report.Stage == "pairs" ? source : null)?.Cancel());

        Assert.Throws<OperationCanceledException>(() =>
            ml.Regression.Trainers.Gamsel(Searching()).Fit(Product.View(ml), null, progress, source.Token));
    }

    private static GamselOptions Searching(params PairOptions[] pairs) => new() { MaximumNumberOfPairs = 3, Pairs = pairs };

    // The root mean square distance from the true predictor.
    private static double Error(AdditiveModelParameters model) => Math.Sqrt(NewRows.X.Average(x =>
        Math.Pow(model.Bias + model.Explain(x).Sum(part => part.Effect) - PairTables.Signal(x), 2)));

    private sealed class GroupedRow
    {
        [VectorType(3)]
        public float[] Features { get; set; }

        public float Label { get; set; }

        public int Subject { get; set; }
    }
}
