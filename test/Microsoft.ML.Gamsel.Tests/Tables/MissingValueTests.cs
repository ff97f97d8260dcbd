namespace Microsoft.ML.Gamsel.Tests.Tables;

public class MissingValueTests
{
    private static readonly Table Plain = Table.Regression(400, 4, 1, noise: 0.3);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_missing_value_keeps_its_row_and_gets_an_effect_of_its_own(bool mostlyZeros)
    {
        Table table = Plain.WithColumn(3, (x, i) => i % 10 == 0 ? float.NaN : mostlyZeros && i % 10 > 1 ? 0 : x);
        table = table with { Y = [.. table.X.Select((x, i) => table.Y[i] + (float.IsNaN(x[3]) ? 3 : 2 * x[3]))] };
        float[] observed = [.. table.X.Select(x => x[3]).Where(float.IsFinite)];
        var context = new LoggedContext();

        ITransformer model = table.Train(ml: context.ML);

        ShapeFunction term = model.GetAdditiveModel().Terms[3];
        Assert.Contains("Read 400 training rows of 4 features.", context.Infos);
        Assert.Equal((observed.Min(), observed.Max()), ((float)term.Minimum, (float)term.Maximum));
        Assert.Equal(0.1, term.MissingShare, 1e-12);
        Assert.Equal(2, term.Slope, 0.15);
        Assert.Equal(3, term.MissingEffect - term.Evaluate(0), 0.15);
        Assert.Equal(term.MissingEffect, term.Evaluate(double.NaN));
        Assert.Equal(0, table.X.Average(x => term.Evaluate(x[3])), 1e-9);
        Assert.InRange(table.Y.Zip(model.Scores(table), (y, score) => Math.Pow(y - score, 2)).Average(), 0, 0.11);
    }

    [Fact]
    public void The_effect_of_missing_is_penalized_like_any_other()
    {
        AdditiveModelParameters fit = Plain.WithColumn(3, (x, i) => i % 10 == 0 ? float.NaN : x)
            .Fit(new GamselOptions { Lambda = 0.2, PathLength = 5 });
        Assert.Equal((TermStatus.Zero, 0), (fit.Terms[3].Status, fit.Terms[3].MissingEffect));
    }

    [Fact]
    public void NaN_first_met_at_scoring_contributes_nothing()
    {
        ITransformer model = Plain.Train(new GamselOptions { Lambda = 0.02, PathLength = 5 });
        ShapeFunction wave = model.GetAdditiveModel().Terms[1];

        Assert.Equal(TermStatus.Nonlinear, wave.Status);
        Fitting.AssertClose(
            [.. model.Scores(Plain).Select((score, i) => score - wave.Evaluate(Plain.X[i][1]))],
            model.Scores(Plain.WithColumn(1, (_, _) => float.NaN)).Select(score => (double)score),
            1e-6);
    }

    [Fact]
    public void A_column_that_is_all_NaN_is_named_in_a_warning()
    {
        var context = new LoggedContext();
        AdditiveModelParameters fit = (Plain.WithColumn(3, (_, _) => float.NaN) with { Names = ["a", "b", "c", "Price"] })
            .Fit(ml: context.ML);

        Assert.Matches("'Price'.*separator.*decimal", Assert.Single(context.Warnings));
        Assert.Equal([true, true, true, false], fit.Terms.Select(term => term.Status != TermStatus.Zero));
    }

    [Theory]
    [InlineData(1, ", under 1% missing")]
    [InlineData(100, ", 25% missing")]
    [InlineData(399, ", 99% missing")]
    [InlineData(400, "all missing")]
    public void The_summary_shows_how_much_of_a_feature_is_missing(int rows, string ending)
    {
        string summary = Plain.WithColumn(3, (x, i) => i < rows ? float.NaN : x).Fit(new GamselOptions { Lambda = 0.1 }).Summary();
        Assert.EndsWith(
            ending,
            Assert.Single(summary.Split(Environment.NewLine), line => line.EndsWith("missing", StringComparison.Ordinal)),
            StringComparison.Ordinal);
    }

    [Fact]
    public void Rows_with_no_label_or_no_weight_are_skipped_and_counted()
    {
        Table table = Plain.WithColumn(0, (x, i) => i < 10 ? float.PositiveInfinity : x) with
        {
            Y = [.. Plain.Y.Select((y, i) => i < 7 ? float.NaN : y)],
            Weights = [.. Plain.Y.Select((_, i) => i is >= 7 and < 10 ? 0f : 1)],
        };
        var context = new LoggedContext();

        AdditiveModelParameters fit = table.Fit(ml: context.ML);

        Assert.Equal(Plain.Take(Enumerable.Range(10, 390)).Fit().LinkScores(Plain), fit.LinkScores(Plain));
        Assert.Equal((390, 10), (fit.RowsUsed, fit.RowsSkipped));
        Assert.Equal(
            "Skipped 7 rows with a missing label in 'Label' and 3 rows with zero weight in 'Weight' in the training data.",
            Assert.Single(context.Warnings));
    }
}
