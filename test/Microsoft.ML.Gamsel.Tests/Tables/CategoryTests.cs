using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Tables;

public class CategoryTests
{
    private readonly MLContext _ml = new(1);

    [Fact]
    public void A_one_hot_block_is_one_term_with_an_effect_per_named_level()
    {
        Customer[] rows = Customers.Simulate(800);
        AdditiveModelParameters fit = Train(Customers.Featurize(_ml), rows, new GamselOptions()).GetAdditiveModel();

        Assert.Equal(Customers.Columns, fit.Terms.Select(term => term.Name));
        Assert.Equal([0, 1, 5, 6, 7], fit.Terms.Select(term => term.Slot));
        Assert.Equal((TermStatus.Categorical, TermStatus.Zero), (fit.Term("City").Status, fit.Term("Plan").Status));
        Assert.Equal(Customers.CityEffects.Keys.Order(), fit.Term("City").Levels.Select(level => level.Name).Order());
        Assert.All(fit.Term("City").Levels, level =>
        {
            Assert.Equal(Customers.CityEffects[level.Name] - rows.Average(row => Customers.CityEffects[row.City]), level.Effect, 0.1);
            Assert.Equal(rows.Count(row => row.City == level.Name) / 800.0, level.Share, 1e-12);
        });
        Assert.All(fit.Path.Lambdas, (_, step) =>
            Assert.Contains(fit.Path.At(step).Term("City").Levels.Count(level => level.Effect != 0), (int[])[0, 4]));
    }

    [Theory]
    [InlineData("alone", "City", "Lima")]
    [InlineData("as the features", "Features", "Lima")]
    [InlineData("dotted", "home.city", "Lima")]
    [InlineData("source dropped", "City", "Lima")]
    [InlineData("nested", "City", "Lima")]
    [InlineData("hashed with inverts", "City", "Lima")]
    [InlineData("numbers", "Code", "4")]
    public void A_block_is_named_after_its_column(string pipeline, string name, string level)
    {
        TransformsCatalog transforms = _ml.Transforms;
        IEstimator<ITransformer> city = transforms.Categorical.OneHotEncoding("City");
        IEstimator<ITransformer> features = pipeline switch
        {
            "alone" => city.Append(transforms.Concatenate("Features", "City")),
            "as the features" => transforms.Categorical.OneHotEncoding("Features", "City"),
            "dotted" => transforms.Categorical.OneHotEncoding("home.city", "City")
                .Append(transforms.Concatenate("Features", "Age", "home.city")),
            "source dropped" => city.Append(transforms.Concatenate("Features", "Age", "City"))
                .Append(transforms.SelectColumns("Features", "Label")),
            "nested" => Customers.Featurize(_ml)
                .Append(transforms.Concatenate("Texts", "Plan", "City"))
                .Append(transforms.Concatenate("Features", "Age", "Texts")),
            "numbers" => transforms.CustomMapping<Customer, Coded>((row, coded) => coded.Code = row.City.Length, null)
                .Append(transforms.Categorical.OneHotEncoding("Code"))
                .Append(transforms.Concatenate("Features", "Age", "Code")),
            _ => transforms.Categorical.OneHotHashEncoding("City", numberOfBits: 10, maximumNumberOfInverts: -1)
                .Append(transforms.Concatenate("Features", "Age", "City")),
        };

        ShapeFunction term = Train(features, Customers.Simulate(100)).GetAdditiveModel().Terms[^1];

        Assert.Equal((pipeline == "nested" ? "Texts." + name : name, TermStatus.Categorical), (term.Name, term.Status));
        Assert.Contains(level, term.Levels.Select(effect => effect.Name));
    }

    [Fact]
    public void A_vector_of_texts_gives_a_term_for_each()
    {
        AdditiveModelParameters fit = Train(
            _ml.Transforms.Concatenate("Texts", "Plan", "City")
                .Append(_ml.Transforms.Categorical.OneHotEncoding("Features", "Texts")),
            Customers.Simulate(100)).GetAdditiveModel();

        Assert.Equal(["Plan", "City"], fit.Terms.Select(term => term.Name));
        Assert.Equal(Customers.CityEffects.Keys.Order(), fit.Term("City").Levels.Select(level => level.Name).Order());
    }

    [Fact]
    public void Hashed_columns_of_one_size_keep_their_own_names_in_any_order()
    {
        IEstimator<ITransformer> features = _ml.Transforms.Categorical.OneHotHashEncoding([new("City"), new("Tier"), new("Plan")])
            .Append(_ml.Transforms.Concatenate("Features", "Plan", "Age", "City")).AppendCacheCheckpoint(_ml);
        AdditiveModelParameters fit = Train(
            features,
            Customers.Simulate(300),
            new GamselOptions { Features = [new() { Name = "Plan", Exclude = true }] }).GetAdditiveModel();

        Assert.Equal(["Plan", "Age", "City"], fit.Terms.Select(term => term.Name));
        Assert.Equal([TermStatus.Zero, TermStatus.Nonlinear, TermStatus.Categorical], fit.Statuses());
        Assert.Equal(4, fit.Term("City").Levels.Count);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_unseen_level_scores_as_the_average(bool hashed)
    {
        Customer[] rows = Customers.Simulate(200);
        IEstimator<ITransformer> encoder = hashed
            ? _ml.Transforms.Categorical.OneHotHashEncoding("City")
            : _ml.Transforms.Categorical.OneHotEncoding("City");
        ITransformer model = Train(encoder.Append(_ml.Transforms.Concatenate("Features", "Age", "City")), rows);
        double[] Scores(IEnumerable<string> cities) => model.Column(
            _ml.Data.LoadFromEnumerable(cities.Select(city => new Customer { Age = 30, City = city })));

        double[] seen = Scores(rows.Select(row => row.City));
        Assert.InRange(seen.Max() - seen.Min(), 3, 4);
        Assert.All(Scores(["Atlantis", ""]), score => Assert.Equal(seen.Average(), score, 1e-5));
    }

    [Fact]
    public void A_blank_level_is_a_missing_value_with_an_effect()
    {
        Customer[] rows = [.. Customers.Simulate(800).Select(row => row.City == "Oslo" ? row with { City = "" } : row)];
        ShapeFunction city = Train(Customers.Featurize(_ml), rows).GetAdditiveModel().Term("City");

        Assert.Equal(3, city.Levels.Count);
        Assert.Equal(rows.Count(row => row.City == "") / 800.0, city.MissingShare, 1e-12);
        Assert.Equal(-2.5, city.MissingEffect - city.Levels.Single(level => level.Name == "Lima").Effect, 0.15);
    }

    [Fact]
    public void A_rare_level_shrinks_more_than_a_common_one()
    {
        // Both are 1 above the rest.
        Customer[] rows =
        [
            .. Enumerable.Range(0, 402).Select(i =>
                new Customer { City = i < 2 ? "rare" : i % 2 == 0 ? "common" : "rest", Label = i < 2 || i % 2 == 0 ? 1 : 0 }),
        ];
        AdditiveModelParameters fit = Train(
            _ml.Transforms.Categorical.OneHotEncoding("Features", "City"),
            rows,
            new GamselOptions { Lambda = 0.1 }).GetAdditiveModel();
        Dictionary<string, double> effects = fit.Terms[0].Levels.ToDictionary(level => level.Name, level => level.Effect);

        Assert.InRange(effects["common"], 0.4, 0.5);
        Assert.InRange(effects["rare"], 0.01, effects["common"] / 4);
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void Ten_thousand_levels_are_learned_without_a_dense_matrix(bool binary, bool expanded)
    {
        var random = new Random(1);
        double[] effects = [.. Enumerable.Range(0, 10_000).Select(_ => 2 * random.Normal())];
        Customer[] rows = [.. Enumerable.Range(0, 30_000).Select(i => (Level: i % 10_000, Label: effects[i % 10_000] + random.Normal()))
            .Select(
                row => new Customer
                {
                    City = $"c{row.Level}",
                    Age = random.NextSingle(),
                    Label = (float)row.Label,
                    Bought = row.Label > 0,
                })];
        var options = new GamselOptions
        {
            LabelColumnName = binary ? "Bought" : "Label",
            NumberOfThreads = 1,
            PathLength = 10,
            NumberOfFolds = 3,
            AdaptivePower = binary || expanded ? 0 : null,
        };
        IEstimator<ITransformer> features = _ml.Transforms.Categorical.OneHotEncoding("City")
            .Append(_ml.Transforms.Concatenate("Features", "Age", "City"));
        features = expanded ? features.Append(_ml.Transforms.SplineBasis("Features")) : features;

        long before = GC.GetAllocatedBytesForCurrentThread();
        ITransformer model = features.Append<ITransformer>(
            binary
                ? _ml.BinaryClassification.Trainers.Gamsel(options)
                : _ml.Regression.Trainers.Gamsel(options)).Fit(_ml.Data.LoadFromEnumerable(rows));

        // Dense rows would take 1,200 MB, and one Gram matrix 800 MB.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 300 << 20);
        Assert.Equal(10_000, model.GetAdditiveModel().Term("City").Levels.Count);
        Assert.InRange(
            MathNet.Numerics.Statistics.Correlation.Pearson(effects, model.Column(_ml.Data.LoadFromEnumerable(rows[..10_000]))),
            binary ? 0.75 : 0.95,
            1);
    }

    [Fact]
    public void Sparse_vectors_stay_sparse_in_memory()
    {
        // As dense rows these would take 20 MB, over the budget, and would be streamed.
        Table table = Table.Simulate(4000, 1, 1, (_, _) => 0);
        float[][] x = [.. table.X.Select((u, i) => Enumerable.Range(0, 1000).Select(j => j == 0 || j == 1 + i % 999 ? u[0] : 0).ToArray())];
        var context = new LoggedContext();
        AdditiveModelParameters fit = new Table(x, [.. x.Select(row => row[0])]) { IsSparse = true }.Fit(
            new GamselOptions { Lambda = 0.5, PathLength = 2, MemoryBudgetInMegabytes = 1 }, context.ML);

        Assert.Contains(context.Infos, message => message.Contains("in memory", StringComparison.Ordinal));
        Assert.Equal(0, Assert.Single(fit.Terms, term => term.Status != TermStatus.Zero).Slot);
    }

    private ITransformer Train(IEstimator<ITransformer> features, Customer[] rows, GamselOptions options = null) =>
        features.Append(_ml.Regression.Trainers.Gamsel(options ?? new GamselOptions { Lambda = 0.01, PathLength = 5 }))
            .Fit(_ml.Data.LoadFromEnumerable(rows));

    private sealed class Coded
    {
        public int Code { get; set; }
    }
}
