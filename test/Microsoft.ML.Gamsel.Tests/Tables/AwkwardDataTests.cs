using System.Globalization;
using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Tables;

public class AwkwardDataTests
{
    private static readonly Table Plain = Table.Regression(300, 4, 1, noise: 0.3);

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

    [Theory]
    [InlineData(BasisKind.Polynomial, 99999f)]
    [InlineData(BasisKind.Polynomial, 1e11f)]
    [InlineData(BasisKind.Polynomial, 1e30f)]
    [InlineData(BasisKind.PseudoSpline, 1e11f)]
    [InlineData(BasisKind.PseudoSpline, 1e30f)]
    public void A_wild_value_does_not_overflow_polynomials_of_high_degree(BasisKind basis, float wild)
    {
        Table table = Table.Regression(200, 4, 1).WithColumn(3, (x, i) => i == 5 ? wild : x);

        AdditiveModelParameters fit = table.Fit(new GamselOptions { Basis = basis, BasisSize = 15 });

        Assert.DoesNotContain(TermStatus.Zero, fit.Statuses()[..3]);
        Assert.DoesNotContain(false, fit.Path.Converged);
        Assert.Equal(fit.LinkScores(table), AdditiveModelParameters.FromJson(fit.ToJson()).LinkScores(table));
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
        Table table = Messy.Simulate(loss, 400, 1).WithColumn(6, (_, i) => i == 5 ? 1 : 0).WithColumn(4, (_, i) => i == 9 ? float.NaN : 3).WithColumn(5, (x, i) => i == 11 ? 77 : x);
        AdditiveModelParameters fit = Fit(table, new GamselOptions { Family = Messy.Options(loss).Family, Features = Messy.Options(loss).Features });
        Assert.Equal(TermStatus.Nonlinear, fit.Terms[2].Status);
        Assert.All(fit.Path.ValidationLosses, loss => Assert.InRange(loss, 0, 100));
    }

    [Theory]
    [InlineData(2, TermStatus.Linear)]
    [InlineData(3, TermStatus.Nonlinear)]
    [InlineData(5, TermStatus.Nonlinear)]
    public void A_few_distinct_values_get_their_own_effects(int count, TermStatus expected)
    {
        Table table = Plain.WithColumn(3, (_, i) => i % count);
        table = table with { Y = [.. table.Y.Select((y, i) => y + 3 * (i % count % 2))] };

        // A zigzag is the roughest shape there is, so only a fit with no ridge reaches it.
        ShapeFunction term = Fit(table, new GamselOptions { BasisSize = 10, DegreesOfFreedom = 10 }).Terms[3];
        Assert.Equal((expected, expected), (term.Status, Fit(table).Terms[3].Status));
        Assert.InRange(term.DegreesOfFreedom, 1 - 1e-9, count - 1 + 1e-9);
        Assert.All(Enumerable.Range(1, count - 1), value => Assert.Equal(value % 2 == 1 ? 3 : -3, term.Evaluate(value) - term.Evaluate(value - 1), 0.2));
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
        Assert.Equal(1.5 * Math.Sin(2), fit.Terms[1].Evaluate(1) + fit.Terms[5].Evaluate(1) - fit.Terms[1].Evaluate(0) - fit.Terms[5].Evaluate(0), 0.15);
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

        Assert.Equal(Plain.Fit().Statuses(), fit.Statuses());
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
        Assert.InRange(Error(Fit(table, new GamselOptions { Family = family }), table) / unit, 0, 0.33);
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
            AdditiveModelParameters fit = Fit(variant, new GamselOptions { Family = family });
            Assert.All(fit.Statuses(), status => Assert.Equal(TermStatus.Zero, status));
            Assert.Equal(label, fit.Score(Plain.X[0]));
        });
    }

    [Theory]
    [InlineData(5, null)]
    [InlineData(0, null)]
    [InlineData(0, 0.0)]
    public void Separable_classes_are_separated_with_finite_scores(int folds, double? lambda)
    {
        Table table = Plain.WithColumn(0, (x, _) => x + MathF.CopySign(0.1f, x)) with { Y = [.. Plain.X.Select(x => x[0] > 0 ? 1f : 0)], IsBinary = true };
        AdditiveModelParameters fit = Fit(table, new GamselOptions { NumberOfFolds = folds, Lambda = lambda }, mayNotConverge: lambda == 0);

        Assert.Equal(table.Y.Select(y => y > 0), table.X.Select(x => fit.Score(x) > 0));
        Assert.Equal(0, fit.Terms.MaxBy(term => term.Importance).Slot);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(1000)]
    public void One_positive_in_100_rows_fits(int rows)
    {
        Table table = Table.Regression(rows, 4, 1) with { Y = [.. Enumerable.Range(0, rows).Select(i => i % 100 == 50 ? 1f : 0)], IsBinary = true };
        AdditiveModelParameters fit = Fit(table);

        Assert.All(fit.Statuses(), status => Assert.Equal(TermStatus.Zero, status));
        Assert.Equal(Math.Log(1 / 99.0), fit.Bias, 1e-6);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Rows_sorted_by_label_validate_like_shuffled_ones(bool binary)
    {
        Table table = binary ? Table.Classification(600, 4, 1) : Plain;
        RegularizationPath shuffled = Fit(table).Path, sorted = Fit(table.Take(Enumerable.Range(0, table.Rows).OrderBy(i => table.Y[i]))).Path;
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
        Table table = Table.Regression(rows, 3, 1) with { Y = [.. Enumerable.Range(0, rows).Select(i => loss == Messy.Binary ? i % 2 : i + 1f)], IsBinary = loss == Messy.Binary };
        AdditiveModelParameters fit = Fit(table, new GamselOptions { Family = Messy.Options(loss).Family });
        Assert.Equal(table.IsBinary ? 0 : table.Y.Average(), fit.Path.At(0).Score(table.X[0]), 1e-4);
    }

    [Fact]
    public void Far_more_features_than_rows_give_the_few_that_matter()
    {
        AdditiveModelParameters fit = Fit(Table.Simulate(100, 1000, 1, (x, random) => x[0] - x[1] + x[2] * x[2] + 0.3 * random.Normal()));
        Assert.Equal([0, 1, 2], fit.Terms.OrderByDescending(term => term.Importance).Take(3).Select(term => term.Slot).Order());
        Assert.InRange(fit.Terms.Count(term => term.Status != TermStatus.Zero), 3, 15);
    }

    [Fact]
    public void A_strong_signal_in_a_wide_table_is_not_shared_among_noise()
    {
        for (int seed = 2; seed < 12; seed++)
        {
            Table table = Table.Simulate(100, 1000, seed, (x, random) => x[0] - x[1] + x[2] * x[2] + 0.3 * random.Normal());
            Assert.InRange(Fit(table).Terms.Count(term => term.Status != TermStatus.Zero), 3, 7);
        }
    }

    [Fact]
    public void Absent_blank_and_repeated_slot_names_become_unique()
    {
        Assert.Equal(["Features[0]", "Features[1]", "Features[2]", "Features[3]"], Fit(Plain).Terms.Select(term => term.Name));
        Assert.Equal(["a", "Features[1]", "a[2]", "Features[3]"], Fit(Plain with { Names = ["a", "", "a", " "] }).Terms.Select(term => term.Name));
    }

    [Theory]
    [MemberData(nameof(Messy.Losses), MemberType = typeof(Messy))]
    public void Scores_far_out_are_finite(string loss)
    {
        Table table = Messy.Simulate(loss, 200, 1);
        table = table.WithColumn(0, (x, _) => x * 1e-20f);
        ITransformer model = table.Train(Messy.Options(loss));
        float[] far = [1e30f, -1e30f, float.MaxValue, float.NegativeInfinity];
        Table wild = table.Take(Enumerable.Range(0, 36)) with { X = [.. Enumerable.Range(0, 36).Select(i => table.X[i].Select((x, j) => j == i / 4 || i >= 32 ? far[i % 4] : x).ToArray())] };

        Assert.All(model.Scores(wild), score => Assert.True(float.IsFinite(score)));
        if (table.IsBinary)
            Assert.All(model.Column(wild.View(new MLContext()), "Probability"), probability => Assert.InRange(probability, 0, 1));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Class_probabilities_far_out_sum_to_one_and_an_absent_class_has_none(bool expanded)
    {
        var ml = new MLContext(1);
        Customer[] rows = Customers.Simulate(200);
        ITransformer keys = ml.Transforms.Conversion.MapValueToKey("Tier").Fit(ml.Data.LoadFromEnumerable(rows.Prepend(rows[0] with { Tier = "absent" })));
        IEstimator<ITransformer> features = expanded ? Customers.Featurize(ml).Append(ml.Transforms.SplineBasis("Features")) : Customers.Featurize(ml);
        ITransformer model = features.Append(ml.MulticlassClassification.Trainers.Gamsel(new GamselOptions { LabelColumnName = "Tier", Lambda = 0.005, PathLength = 5 }))
            .Fit(keys.Transform(ml.Data.LoadFromEnumerable(rows)));
        float[] far = [1e30f, -1e30f, 40, float.PositiveInfinity];

        IDataView wild = keys.Transform(ml.Data.LoadFromEnumerable(from age in far from income in far from noise in far select rows[0] with { Age = age, Income = income, Noise = noise }));
        Assert.All(model.Transform(wild).GetColumn<float[]>("Score"), probabilities =>
        {
            Assert.Equal(1, probabilities.Sum(), 1e-6);
            Assert.Equal(0, probabilities[0], 1e-9);
        });
    }

    [Theory]
    [InlineData(",", ".", "−")]
    [InlineData("٫", "٬", "\u061c-")]
    public void The_current_culture_changes_no_model_name_or_message(string decimalMark, string groupMark, string minus)
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (culture.NumberFormat.NumberDecimalSeparator, culture.NumberFormat.NumberGroupSeparator, culture.NumberFormat.NegativeSign) = (decimalMark, groupMark, minus);
        Assert.Equal(TextsUnder(CultureInfo.InvariantCulture), TextsUnder(culture));
    }

    private static string[] TextsUnder(CultureInfo culture)
    {
        (CultureInfo before, CultureInfo.CurrentCulture) = (CultureInfo.CurrentCulture, culture);
        try
        {
            var context = new LoggedContext();
            Table table = Messy.Simulate("Huber", 100, 1).WithColumn(5, (x, _) => x / 2);
            AdditiveModelParameters fit = table.Fit(Messy.Options("Huber", options => options.HuberDelta = null), context.ML);
            return [
                AdditiveModelParameters.FromJson(fit.ToJson()).ToJson(), fit.Summary(), .. context.Infos,
                Assert.ThrowsAny<ArgumentException>(() => table.Fit(new GamselOptions { Gamma = -0.5 })).Message,
                Assert.Throws<InvalidOperationException>(() => table.Fit(new GamselOptions { Family = RegressionFamily.Gamma })).Message];
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    // Whatever the data, every step converges, and the model has finite scores and can be saved.
    private static AdditiveModelParameters Fit(Table table, GamselOptions options = null, bool mayNotConverge = false)
    {
        ITransformer model = table.Train(options);
        Assert.All(model.Scores(table), score => Assert.True(float.IsFinite(score)));
        Assert.True(mayNotConverge || !model.GetAdditiveModel().Path.Converged.Contains(false));
        return AdditiveModelParameters.FromJson(model.GetAdditiveModel().ToJson());
    }

    private static double Error(AdditiveModelParameters fit, Table table) => Math.Sqrt(table.X.Zip(table.Y, (x, y) => Math.Pow((double)y - fit.Score(x), 2)).Average());
}
