using static Microsoft.ML.Gamsel.Tests.Diagnostics.Scenario;

namespace Microsoft.ML.Gamsel.Tests.Diagnostics;

public class CopyTests
{
    private const string Copies = "are copies of others";

    [Fact]
    public void Tripled_rows_give_the_model_of_the_distinct_rows() => Assert.All(Seeds, seed =>
    {
        Table table = Bowl(200, 10, seed);
        GamselOptions Options() => seed <= 2 ? new GamselOptions() : Quick;
        AdditiveModelParameters fit = table.Repeat(_ => 3).Fit(Options());

        AssertSame((table with { Weights = [.. table.Y.Select(_ => 3f)] }).Fit(Options()), fit, table);
        Assert.Equal(table.Fit(Options()).Statuses(), fit.Statuses());
        Assert.StartsWith("400 of the 600 training rows", Assert.Single(fit.Warnings));
        Assert.Equal(600, fit.RowsUsed);
    });

    [Fact]
    public void Oversampled_positives_are_weighted_positives() => Assert.All(Seeds, seed =>
    {
        Table table = Bowl(200, 4, seed).Above(3);
        Table weighted = table with { Weights = [.. table.Y.Select(y => 1 + 4 * y)] };
        AdditiveModelParameters expected = weighted.Fit(Quick);

        AssertSame(expected, table.Repeat(i => (int)weighted.Weights[i]).Fit(Quick), table);
        Assert.Empty(expected.Warnings);
    });

    [Theory]
    [InlineData(0, SelectionCriterion.CrossValidation)]
    [InlineData(100, SelectionCriterion.Bic)]
    public void Copies_are_found_far_apart_in_sparse_weighted_rows(int budget, SelectionCriterion criterion)
    {
        Table table = Bowl(3000, 3, 1).WithColumn(2, (x, _) => x > 1 ? x : 0);
        table = table with { IsSparse = true, Weights = [.. table.Y.Select((_, i) => 1f + i % 3)] };
        GamselOptions options = Quick;
        options.Criterion = criterion;
        AdditiveModelParameters expected = table.Fit(options);
        options.MemoryBudgetInMegabytes = budget;

        AssertSame(expected, table.Take(Enumerable.Range(0, 9000).Select(i => i % 3000)).Fit(options), table);
    }

    [Fact]
    public void An_oversampled_class_among_several_is_merged()
    {
        var ml = new MLContext(1);
        Table table = Bowl(300, 3, 1);
        table = table with { Y = [.. table.Y.Select(y => y > 3 ? 2f : y > 0.5 ? 1 : 0)] };
        MulticlassAdditiveModelParameters fit = ml.Transforms.Conversion.MapValueToKey("Label")
            .Append(ml.MulticlassClassification.Trainers.Gamsel(Quick))
            .Fit(table.Repeat(i => table.Y[i] == 2 ? 4 : 1).View(ml))
            .GetMulticlassAdditiveModel();

        Assert.StartsWith($"{3 * table.Y.Count(y => y == 2)} of the", Assert.Single(fit.Warnings));
    }

    [Theory]
    [InlineData("few categories")]
    [InlineData("many cells")]
    [InlineData("no noise")]
    [InlineData("places")]
    [InlineData("idle accounts")]
    public void Honest_ties_still_count(string kind) => Assert.All(Seeds, seed =>
    {
        Table table = Bowl(600, kind == "many cells" ? 5 : 3, seed);
        Table cells = table with { X = [.. table.X.Select(row => row.Select(x => MathF.Round(x)).ToArray())] };
        table = kind switch
        {
            "no noise" => cells with { Y = [.. cells.X.Select(x => x[0] + 0.37f * x[1] + 0.11f * x[2])] },
            "places" => (table with { X = [.. table.X.Select((_, i) => table.X[i % 60])] }).Above(2),
            "idle accounts" => table.Repeat(i => i == 0 ? 400 : 1),
            _ => cells.Above(1),
        };
        Assert.False(table.Fit(new GamselOptions { Lambda = 1, PathLength = 1 }).Warns(Copies));
    });

    [Fact]
    public void Rows_of_different_groups_are_no_copies() => Assert.Empty(Bowl(100, 3, 1).Repeat(_ => 3).FitGrouped(i => i, Quick).Warnings);

    private static Table Bowl(int rows, int features, int seed) =>
        Draw(rows, features, seed, (x, random) => x[0] + x[1] * x[1] + random.Normal());

    private static void AssertSame(AdditiveModelParameters expected, AdditiveModelParameters actual, Table table)
    {
        Assert.Equal(expected.Statuses(), actual.Statuses());
        Fitting.AssertClose(expected.LinkScores(table), actual.LinkScores(table), 1e-3);
    }
}
