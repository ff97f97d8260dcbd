using static Microsoft.ML.Gamsel.Tests.Diagnostics.Scenario;

namespace Microsoft.ML.Gamsel.Tests.Diagnostics;

public class DependentRowTests
{
    private const string Subjects = "Set RowGroupColumnName to a column that names the subject";
    private const string Drift = "row order";

    [Theory]
    [InlineData(30, 20, false)]
    [InlineData(150, 4, false)]
    [InlineData(100, 10, true)]
    public void Repeated_subjects_are_named_until_they_are_grouped(int subjects, int visits, bool binary)
    {
        Table Visits(int seed)
        {
            var random = new Random(seed + 100);
            float[][] traits = [.. Enumerable.Range(0, subjects).Select(_ => Normals(random, 5))];
            Table own = Draw(subjects * visits, 1, seed, (x, noise) => x[0] + noise.Normal());
            var table = new Table(
                [.. own.X.Select((x, i) => (float[])[x[0], .. traits[i % subjects][1..]])],
                [.. own.Y.Select((y, i) => y + traits[i % subjects][0])]);
            return binary ? table.Above(0) : table;
        }

        Assert.All(Seeds, seed => Assert.Contains(Subjects, Assert.Single(Visits(seed).Fit(seed <= 2 ? null : Quick).Warnings)));
        Assert.Empty(Visits(1).FitGrouped(i => i % subjects, Quick).Warnings);
    }

    [Fact]
    public void Concrete_has_repeated_mixes() => Assert.True(Table.Concrete.Fit().Warns(Subjects));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Drift_is_named(bool binary) => Assert.All(Seeds, seed =>
    {
        Table table = binary ? Drifting(seed).Above(0) : Drifting(seed);
        Assert.Contains(Drift, Assert.Single(table.Fit(Quick).Warnings));
    });

    [Fact]
    public void Consecutive_folds_drop_the_drifting_features_and_claim_an_honest_error()
    {
        AdditiveModelParameters[] fits = [.. Seeds.Select(seed => Drifting(seed).Fit(new GamselOptions { ConsecutiveFolds = true }))];

        Assert.All(fits, fit => Assert.False(fit.Warns(Drift)));
        Assert.All(fits, fit => Assert.NotEqual(TermStatus.Zero, fit.Terms[0].Status));
        Assert.InRange(fits.Average(fit => fit.Terms.Skip(1).Count(term => term.Status != TermStatus.Zero)), 0, 1);
        Assert.InRange(fits.Average(fit => Math.Sqrt(fit.Path.ValidationLosses[fit.Path.SelectedIndex])), 0.9, 1.1);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(100)]
    public void Each_consecutive_fold_is_one_run(int budget)
    {
        // Each half is predicted by the mean of the other.
        var table = new Table([.. Enumerable.Repeat<float[]>([1], 9000)], [.. Enumerable.Range(0, 9000).Select(i => i < 4500 ? 0f : 3)]);
        var options = new GamselOptions { ConsecutiveFolds = true, NumberOfFolds = 2, MemoryBudgetInMegabytes = budget };
        Assert.Equal(9, table.Fit(options).Path.ValidationLosses[0], 1e-9);
    }

    [Fact]
    public void Streamed_rows_get_the_same_warning()
    {
        GamselOptions streamed = Quick;
        streamed.MemoryBudgetInMegabytes = 0;
        Assert.Equal(Assert.Single(Drifting(1).Fit(Quick).Warnings), Assert.Single(Drifting(1).Fit(streamed).Warnings));
    }

    [Fact]
    public void Consecutive_folds_and_row_groups_are_refused_together() => Assert.Contains(
        "RowGroupColumnName",
        Assert.Throws<ArgumentException>(() => Drifting(1).FitGrouped(i => i, new GamselOptions { ConsecutiveFolds = true })).Message);

    [Theory]
    [InlineData("rounded")]
    [InlineData("rounded, lines only")]
    [InlineData("sorted by a feature")]
    [InlineData("sorted by the label")]
    [InlineData("sorted by class")]
    public void Clean_rows_get_no_warning(string kind) => Assert.All(Seeds, seed =>
    {
        Table table = Table.Regression(400, 4, seed);
        GamselOptions options = Quick;
        options.BasisSize = kind == "rounded, lines only" ? 1 : options.BasisSize;
        table = kind switch
        {
            "sorted by a feature" => table.SortBy(i => table.X[i][1]),
            "sorted by the label" => table.SortBy(i => table.Y[i]),
            "sorted by class" => table.SortBy(i => table.Y[i]).Above(0),
            _ => table with { X = [.. table.X.Select(row => row.Select(x => MathF.Round(x, 1)).ToArray())] },
        };
        Assert.Empty(table.Fit(options).Warnings);
    });

    // One true feature. The noise and eight useless features are AR(0.98), with a variance of 1.
    private static Table Drifting(int seed)
    {
        const float Memory = 0.98f;
        var random = new Random(seed);
        float[] state = Normals(random, 9);
        var table = new Table(new float[1000][], new float[1000]);
        for (int i = 0; i < table.Rows; i++)
        {
            state = [.. state.Zip(Normals(random, 9), (old, step) => Memory * old + MathF.Sqrt(1 - Memory * Memory) * step)];
            table.X[i] = [(float)random.Normal(), .. state[1..]];
            table.Y[i] = table.X[i][0] + state[0];
        }

        return table;
    }
}
