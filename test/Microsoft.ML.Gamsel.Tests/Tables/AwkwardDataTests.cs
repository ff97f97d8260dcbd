namespace Microsoft.ML.Gamsel.Tests.Tables;

/// <summary>What every trainer must cope with. A subclass runs all of it for one trainer.</summary>
public abstract class AwkwardDataTests<TOptions>
    where TOptions : AdditiveTrainerOptions, new()
{
    private protected static readonly Table Plain = Table.Regression(300, 4, 1, noise: 0.3);

    /// <summary>The largest effect that the trainer may give a feature of pure noise, on the link scale.</summary>
    protected virtual double NoiseEffect => 0;

    [Theory]
    [InlineData(0f)]
    [InlineData(-7.5f)]
    public void A_constant_column_is_zero_and_changes_nothing(float value)
    {
        Table table = Plain.WithColumn(3, (_, _) => value);
        AdditiveModelParameters fit = Fit(table);
        Assert.Equal(TermStatus.Zero, fit.Terms[3].Status);
        Assert.InRange(Error(fit, table), 0, 0.35);
    }

    [Fact]
    public void Only_constant_columns_give_the_mean()
    {
        AdditiveModelParameters fit = Fit(new Table([.. Plain.X.Select(_ => new[] { 1, float.NaN })], Plain.Y));
        Assert.Equal(Plain.Y.Average(y => (double)y), fit.Bias, 1e-9);
        Assert.Equal([TermStatus.Zero, TermStatus.Zero], fit.Statuses());
    }

    [Theory]
    [MemberData(nameof(Messy.Losses), MemberType = typeof(Messy))]
    public void A_column_that_is_constant_outside_one_fold_fits(string loss)
    {
        Table table = Messy.Simulate(loss, 400, 1)
            .WithColumn(6, (_, i) => i == 5 ? 1 : 0)
            .WithColumn(4, (_, i) => i == 9 ? float.NaN : 3)
            .WithColumn(5, (x, i) => i == 11 ? 77 : x);
        AdditiveModelParameters fit = Fit(
            table, new TOptions { Family = Messy.Options(loss).Family, Features = Messy.Options(loss).Features });
        Assert.Equal(TermStatus.Nonlinear, fit.Terms[2].Status);
        Assert.All(fit.Path.ValidationLosses, loss => Assert.InRange(loss, 0, 100));
    }

    [Fact]
    public void A_column_of_95_percent_zeros_still_bends()
    {
        Table table = Table.Regression(1000, 4, 1, noise: 0.3).WithColumn(3, (x, i) => i % 20 == 0 ? x : 0);
        ShapeFunction term = Fit(table with { Y = [.. table.Y.Select((y, i) => y + table.X[i][3] * table.X[i][3])] }).Terms[3];
        Assert.All([-1.5, 1.5], x => Assert.Equal(x * x, term.Evaluate(x) - term.Evaluate(0), 0.3));
    }

    [Fact]
    public void Duplicate_columns_share_one_effect()
    {
        Table table = Plain with { X = [.. Plain.X.Select(x => (float[])[.. x, x[0], x[1]])] };
        AdditiveModelParameters fit = Fit(table);

        Assert.Equal(1, fit.Terms[0].Slope + fit.Terms[4].Slope, 0.06);
        Assert.True(fit.Terms[0].Slope * fit.Terms[4].Slope >= 0);
        Assert.Equal(
            1.5 * Math.Sin(2),
            fit.Terms[1].Evaluate(1) + fit.Terms[5].Evaluate(1) - fit.Terms[1].Evaluate(0) - fit.Terms[5].Evaluate(0),
            0.15);
    }

    [Theory]
    [InlineData(1e30, 0)]
    [InlineData(1e38, 0)]
    [InlineData(1e-30, 0)]
    [InlineData(1e-40, 0)]
    [InlineData(1, 1e5)]
    [InlineData(1e6, 1.7e9)]
    public void Any_unit_and_offset_of_the_features_fits(double unit, double offset)
    {
        Table table = Plain with { X = [.. Plain.X.Select(row => row.Select(x => (float)(unit * x + offset)).ToArray())] };
        AdditiveModelParameters fit = Fit(table);

        Assert.Equal(Fit(Plain).Statuses(), fit.Statuses());
        Assert.Equal(1, fit.Terms[0].Slope * unit, 0.06);
        Assert.InRange(Error(fit, table), 0, 0.33);
    }

    [Theory]
    [InlineData(RegressionFamily.Gaussian, 1e37, 0)]
    [InlineData(RegressionFamily.Gaussian, 1e-35, 0)]
    [InlineData(RegressionFamily.Gaussian, 1, 1e6)]
    [InlineData(RegressionFamily.Huber, 1, 1e6)]
    [InlineData(RegressionFamily.Poisson, 1, 1e6)]
    [InlineData(RegressionFamily.Gamma, 1, 1e5)]
    [InlineData(RegressionFamily.Poisson, 1e35, 1e37)]
    [InlineData(RegressionFamily.Poisson, 1e-37, 1e-35)]
    public void Any_unit_and_offset_of_the_label_fits(RegressionFamily family, double unit, double offset)
    {
        Table table = Plain with { Y = [.. Plain.Y.Select(y => (float)(unit * y + offset))] };
        Assert.InRange(Error(Fit(table, new TOptions { Family = family }), table) / unit, 0, 0.33);
    }

    [Theory]
    [InlineData(RegressionFamily.Gaussian, 0f)]
    [InlineData(RegressionFamily.Gaussian, 0.1f)]
    [InlineData(RegressionFamily.Huber, 0.1f)]
    [InlineData(RegressionFamily.Poisson, 3f)]
    [InlineData(RegressionFamily.Gamma, 0.1f)]
    [InlineData(RegressionFamily.Tweedie, 0.1f)]
    public void A_constant_label_gives_that_constant(RegressionFamily family, float label)
    {
        // An offset column of zeros changes nothing.
        Table table = Plain with { Y = [.. Plain.Y.Select(_ => label)] };
        Assert.All([table, table with { Offsets = new float[table.Rows] }], variant =>
        {
            AdditiveModelParameters fit = Fit(variant, new TOptions { Family = family });
            Assert.All(fit.Statuses(), status => Assert.Equal(TermStatus.Zero, status));
            Assert.Equal(label, fit.Score(Plain.X[0]));
        });
    }

    [Theory]
    [InlineData(100)]
    [InlineData(1000)]
    public void One_positive_in_100_rows_fits(int rows)
    {
        Table table = Table.Regression(rows, 4, 1) with
        {
            Y = [.. Enumerable.Range(0, rows).Select(i => i % 100 == 50 ? 1f : 0)],
            IsBinary = true,
        };
        AdditiveModelParameters fit = Fit(table);

        Assert.All(fit.Terms, term => Assert.InRange(term.Importance, 0, NoiseEffect));
        Assert.Equal(Math.Log(1 / 99.0), fit.Bias, 1e-6 + NoiseEffect);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Rows_sorted_by_label_validate_like_shuffled_ones(bool binary)
    {
        Table table = binary ? Table.Classification(600, 4, 1) : Plain;
        RegularizationPath shuffled = Fit(table)
            .Path, sorted = Fit(table.Take(Enumerable.Range(0, table.Rows).OrderBy(i => table.Y[i])))
            .Path;
        Assert.Equal(1, sorted.ValidationLosses[sorted.SelectedIndex] / shuffled.ValidationLosses[shuffled.SelectedIndex], 0.1);
    }

    [Theory]
    [InlineData(1, "Gaussian")]
    [InlineData(2, "Gaussian")]
    [InlineData(4, "Gaussian")]
    [InlineData(1, "Huber")]
    [InlineData(3, "Huber")]
    [InlineData(1, "Gamma")]
    [InlineData(3, "Poisson")]
    [InlineData(2, Messy.Binary)]
    [InlineData(4, Messy.Binary)]
    public void Fewer_rows_than_folds_fit(int rows, string loss)
    {
        Table table = Table.Regression(rows, 3, 1) with
        {
            Y = [.. Enumerable.Range(0, rows).Select(i => loss == Messy.Binary ? i % 2 : i + 1f)],
            IsBinary = loss == Messy.Binary,
        };
        AdditiveModelParameters fit = Fit(table, new TOptions { Family = Messy.Options(loss).Family });
        Assert.Equal(table.IsBinary ? 0 : table.Y.Average(), fit.Path.At(0).Score(table.X[0]), 1e-4);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(0)]
    public void Separable_classes_are_separated_with_finite_scores(int folds) => AssertSeparates(new TOptions { NumberOfFolds = folds });

    private protected void AssertSeparates(TOptions options, bool mayNotConverge = false)
    {
        Table table = Plain.WithColumn(0, (x, _) => x + MathF.CopySign(0.1f, x)) with
        {
            Y = [.. Plain.X.Select(x => x[0] > 0 ? 1f : 0)],
            IsBinary = true,
        };
        AdditiveModelParameters fit = Fit(table, options, mayNotConverge);

        Assert.Equal(table.Y.Select(y => y > 0), table.X.Select(x => fit.Score(x) > 0));
        Assert.Equal(0, fit.Terms.MaxBy(term => term.Importance).Slot);
    }

    /// <summary>Lets a slow trainer do less work.</summary>
    protected virtual TOptions Quickened(TOptions options) => options;

    // Whatever the data, every step converges, and the model has finite scores and can be saved.
    private protected AdditiveModelParameters Fit(Table table, TOptions options = null, bool mayNotConverge = false)
    {
        ITransformer model = table.TrainBy(Quickened(options ?? new TOptions()));
        Assert.All(model.Scores(table), score => Assert.True(float.IsFinite(score)));
        Assert.True(mayNotConverge || !model.GetAdditiveModel().Path.Converged.Contains(false));
        return AdditiveModelParameters.FromJson(model.GetAdditiveModel().ToJson());
    }

    private protected static double Error(AdditiveModelParameters fit, Table table) =>
        Math.Sqrt(table.X.Zip(table.Y, (x, y) => Math.Pow((double)y - fit.Score(x), 2)).Average());
}

public class BoostingAwkwardDataTests : AwkwardDataTests<AdditiveBoostingOptions>
{
    // By chance the least held-out loss can come a few iterations late.
    protected override double NoiseEffect => 0.25;

    protected override AdditiveBoostingOptions Quickened(AdditiveBoostingOptions options)
    {
        (options.LearningRate, options.MaximumNumberOfIterations) = (0.5, 400);
        return options;
    }
}

public class StepwiseAwkwardDataTests : AwkwardDataTests<AdditiveStepwiseOptions>;
