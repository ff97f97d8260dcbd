using static Microsoft.ML.Gamsel.Tests.Diagnostics.Scenario;

namespace Microsoft.ML.Gamsel.Tests.Diagnostics;

public class SuspectValueTests
{
    [Theory]
    [InlineData(1000, false)]
    [InlineData(950, false)]
    [InlineData(1000, true)]
    public void An_identifier_has_no_effect(int ids, bool binary) => Assert.All(Seeds, seed =>
    {
        Table table = Line(1000, seed).WithColumn(1, (_, i) => i % ids);
        GamselOptions options = seed == 1 ? new GamselOptions() : Quick;
        options.Features.Add(new FeatureOptions { Index = 1, Categorical = true });
        AdditiveModelParameters fit = (binary ? table.Above(0) : table).Fit(options);

        Assert.NotEqual(TermStatus.Zero, fit.Terms[0].Status);
        Assert.Equal(TermStatus.Zero, fit.Terms[1].Status);
        Assert.Contains("'Features[1]' was left out as an identifier", Assert.Single(fit.Warnings));
    });

    [Theory]
    [InlineData(9999, 1)]
    [InlineData(-999, 20)]
    public void A_wild_label_is_quoted_until_the_loss_is_huber(int value, int count)
    {
        Table Spoiled(int seed) => Line(1000, seed) with { Y = [.. Line(1000, seed).Y.Select((y, i) => i < count ? value : y)] };

        Assert.All(Seeds, seed => Assert.Matches($"has the value {value},.*Huber", Assert.Single(Spoiled(seed).Fit(Quick).Warnings)));
        AdditiveModelParameters cured = Spoiled(1).Fit(new GamselOptions { Family = RegressionFamily.Huber });
        Assert.Empty(cured.Warnings);
        Assert.InRange(cured.Terms[0].Evaluate(1) - cured.Terms[0].Evaluate(0), 0.8, 1.2);
    }

    [Fact]
    public void A_large_label_that_an_offset_explains_is_not_wild()
    {
        Table table = Line(200, 1);
        table = table with { Offsets = [9999, .. new float[199]], Y = [table.Y[0] + 9999, .. table.Y[1..]] };
        Assert.Empty(table.Fit(Quick).Warnings);
    }

    [Theory]
    [InlineData("same")]
    [InlineData("falling")]
    [InlineData("rounded")]
    [InlineData("binary")]
    public void A_feature_that_is_the_label_is_named(string kind) => Assert.All(Seeds, seed =>
    {
        Table table = kind == "binary" ? Line(200, seed).Above(0) : Line(200, seed);
        Table leaky = table.WithColumn(1, (_, i) => kind switch
        {
            "falling" => MathF.Exp(-table.Y[i]),
            "rounded" => MathF.Round(table.Y[i], 1),
            _ => table.Y[i],
        });
        Assert.True(leaky.Fit(Fixed()).Warns("by itself: 'Features[1]'."));

        GamselOptions cured = Fixed();
        cured.Features.Add(new FeatureOptions { Index = 1, Exclude = true });
        Assert.Empty(leaky.Fit(cured).Warnings);
    });

    [Fact]
    public void Uneven_weights_say_how_many_rows_count()
    {
        Table Weighted(float large) => Line(500, 1) with { Weights = [.. Enumerable.Range(0, 500).Select(i => i < 4 ? large : 1)] };
        Assert.Contains("the 500 rows count as about 4.", Assert.Single(Weighted(1e6f).Fit(Fixed()).Warnings));
        Assert.Empty(Weighted(10).Fit(Fixed()).Warnings);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_normalized_one_hot_block_is_named(bool keepsZero)
    {
        var ml = new MLContext(1);
        Customer[] rows = [.. Customers.Simulate(600).Select((row, i) => row with { City = $"c{i % 120}" })];
        IReadOnlyList<string> Warnings(string features) => ml.Transforms.Categorical.OneHotEncoding("City")
            .Append(ml.Transforms.Concatenate("Plain", "Age", "City"))
            .Append(ml.Transforms.NormalizeMeanVariance("Normalized", "Plain", fixZero: keepsZero))
            .Append(ml.Regression.Trainers.Gamsel(new GamselOptions { FeatureColumnName = features, Lambda = 1, PathLength = 1 }))
            .Fit(ml.Data.LoadFromEnumerable(rows))
            .GetAdditiveModel()
            .Warnings;

        Assert.StartsWith("The 120 features from 'City.c0' to 'City.c119'", Assert.Single(Warnings("Normalized")));
        Assert.Empty(Warnings("Plain"));
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(300, false)]
    [InlineData(20, true)]
    public void Blank_rows_are_counted(int count, bool binary)
    {
        Table table = binary ? Line(200, 1).Above(0) : Line(200, 1);
        table = table with { X = [.. table.X, .. Enumerable.Repeat(new float[2], count)], Y = [.. table.Y, .. new float[count]] };
        Assert.StartsWith($"{count} of the {200 + count} training rows are 0", Assert.Single(table.Fit(Fixed()).Warnings));
    }

    [Fact]
    public void Rows_of_zeros_are_ordinary_in_sparse_data()
    {
        Table table = Line(300, 1).Above(1).WithColumn(0, (x, _) => Math.Max(x, 0)).WithColumn(1, (x, _) => Math.Max(x, 0));
        Assert.Empty(table.Fit(Fixed()).Warnings);
    }

    [Fact]
    public void Features_with_no_values_point_to_the_loader()
    {
        Table Filled(float value) => Line(50, 1).WithColumn(0, (_, _) => value).WithColumn(1, (_, _) => value);
        Exception refusal = Assert.Throws<InvalidOperationException>(() => Filled(float.NaN).Fit());
        Assert.Matches("missing .* in every row. Check the loader's separator", refusal.Message);
        Assert.True(Filled(0).Fit().Warns("is 0 in every row, as blank cells load. Check the loader's separator"));
    }

    private static GamselOptions Fixed() => new() { Lambda = 0.1, PathLength = 2 };

    private static Table Line(int rows, int seed) => Draw(rows, 2, seed, (x, random) => x[0] + random.Normal());
}
