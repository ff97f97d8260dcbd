using static System.FormattableString;
using static Microsoft.ML.Gamsel.Tests.Diagnostics.Scenario;

namespace Microsoft.ML.Gamsel.Tests.Diagnostics;

/// <summary>Codes that fill many rows of a label, and common values that are no codes.</summary>
public class LabelCodeTests
{
    [Theory]
    [InlineData(-200, 18, 1000)]
    [InlineData(-200, 18, 50)]
    [InlineData(-200, 70, 1000)]
    [InlineData(-99.9, 6, 1000)]
    [InlineData(-1, 18, 1000)]
    [InlineData(99, 18, 1000)]
    [InlineData(9999, 50, 1000)]
    public void A_code_is_named_with_its_share_of_the_rows(double code, int percent, int rows) => Assert.All(Seeds.Take(5), seed =>
    {
        Table table = Coded(Readings(rows, seed), code, percent);
        if (seed % 2 == 0)
            table = table with { Weights = [.. table.Y.Select((_, i) => 1f + (i % 5))] };
        Assert.Matches(
            Invariant($@"has the value {code}, in {percent}% of its rows, while nearly all others lie from [0-2]\.\d+ to 1?\d\.\d+\. "),
            Assert.Single(table.Fit(Fixed()).Warnings));
    });

    [Theory]
    [InlineData(-998)]
    [InlineData(-5000)]
    [InlineData(999)]
    public void The_commoner_of_two_codes_is_named(int second)
    {
        Table table = Coded(Coded(Readings(1000, 1), -999, 30), second, 10);
        Assert.Matches(@"value -999, in 20% .* from 0\.\d+ to 11\.\d+\. ", Assert.Single(table.Fit(Fixed()).Warnings));
    }

    [Fact]
    public void A_code_is_named_though_a_feature_has_it_in_the_same_rows()
    {
        Table table = Coded(Readings(1000, 1), -200, 18);
        Assert.True(table.WithColumn(1, (x, i) => table.Y[i] == -200 ? -200 : x).Fit().Warns("value -200, in 18%"));
    }

    [Theory]
    [InlineData(RegressionFamily.Gaussian)]
    [InlineData(RegressionFamily.Poisson)]
    [InlineData(RegressionFamily.Tweedie)]
    [InlineData(RegressionFamily.Huber)]
    [InlineData(RegressionFamily.Quantile)]
    public void A_code_among_small_counts_is_named_under_any_loss(RegressionFamily family)
    {
        Table table = Readings(500, 1);
        GamselOptions options = Fixed();
        options.Family = family;
        table = Coded(table with { Y = [.. table.Y.Select(y => MathF.Floor(y / 3))] }, 99, 18);
        Assert.True(table.Fit(options).Warns("value 99, in 18% of its rows, while nearly all others lie from 0 to 3."));
    }

    [Theory]
    [InlineData("often 0")]
    [InlineData("0 or far above")]
    [InlineData("0 or far below")]
    [InlineData("least fee")]
    [InlineData("capped")]
    [InlineData("capped long tail")]
    [InlineData("floored below 0")]
    [InlineData("two values")]
    [InlineData("few values")]
    [InlineData("from -1")]
    public void A_common_value_that_belongs_to_the_label_is_no_code(string kind) => Assert.All(Seeds, seed =>
    {
        Table table = Draw(seed % 2 == 0 ? 100 : 1000, 2, seed, (x, random) => (x[0] + random.Normal()) switch
        {
            var z when kind == "often 0" => Math.Max(z, 0),
            var z when kind == "0 or far above" => x[1] > 0.5 ? 0 : 1000 + z,
            var z when kind == "0 or far below" => x[1] > 0.5 ? 0 : z - 1000,
            var z when kind == "least fee" => x[1] > 0.5 ? 5 : 100 + z,
            var z when kind == "capped" => Math.Min(z, 1),
            var z when kind == "capped long tail" => Math.Min(Math.Exp(z), 10),
            var z when kind == "floored below 0" => Math.Max(z, -1),
            var z when kind == "two values" => z > 1 ? 999 : 1,
            var z when kind == "few values" => z > 1 ? 5 : z > 0 ? 1 : 0,
            var z => Math.Max(Math.Round(z), -1),
        });
        Assert.False(table.Fit(Fixed()).Warns("has the value"));
    });

    private static GamselOptions Fixed() => new() { Lambda = 0.1, PathLength = 2 };

    // From 0.1 to 12.
    private static Table Readings(int rows, int seed) =>
        Draw(rows, 2, seed, (x, random) => 0.1 + (11.9 / (1 + Math.Exp(-x[0] - random.Normal()))));

    private static Table Coded(Table table, double code, int percent) =>
        table with { Y = [.. table.Y.Select((y, i) => 100 * i < percent * table.Rows ? (float)code : y)] };
}
