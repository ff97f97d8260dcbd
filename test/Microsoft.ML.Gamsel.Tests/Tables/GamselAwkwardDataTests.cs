using System.Globalization;
using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Tables;

public class GamselAwkwardDataTests : AwkwardDataTests<GamselOptions>
{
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
        Assert.All(Enumerable.Range(1, count - 1), value =>
            Assert.Equal(value % 2 == 1 ? 3 : -3, term.Evaluate(value) - term.Evaluate(value - 1), 0.2));
    }

    [Fact]
    public void Separable_classes_are_separated_without_a_penalty() =>
        AssertSeparates(new GamselOptions { NumberOfFolds = 0, Lambda = 0 }, mayNotConverge: true);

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
        Assert.Equal(
            ["a", "Features[1]", "a[2]", "Features[3]"],
            Fit(Plain with { Names = ["a", "", "a", " "] }).Terms.Select(term => term.Name));
    }

    [Theory]
    [MemberData(nameof(Messy.Losses), MemberType = typeof(Messy))]
    public void Scores_far_out_are_finite(string loss)
    {
        Table table = Messy.Simulate(loss, 200, 1);
        table = table.WithColumn(0, (x, _) => x * 1e-20f);
        ITransformer model = table.Train(Messy.Options(loss));
        float[] far = [1e30f, -1e30f, float.MaxValue, float.NegativeInfinity];
        Table wild = table.Take(Enumerable.Range(0, 36)) with
        {
            X =
            [
                .. Enumerable.Range(0, 36)
                .Select(i => table.X[i].Select((x, j) => j == i / 4 || i >= 32 ? far[i % 4] : x).ToArray()),
            ],
        };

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
        ITransformer keys = ml.Transforms.Conversion.MapValueToKey("Tier")
            .Fit(ml.Data.LoadFromEnumerable(rows.Prepend(rows[0] with { Tier = "absent" })));
        IEstimator<ITransformer> features = expanded
            ? Customers.Featurize(ml).Append(ml.Transforms.SplineBasis("Features"))
            : Customers.Featurize(ml);
        ITransformer model = features.Append(
            ml.MulticlassClassification.Trainers.Gamsel(
                new GamselOptions { LabelColumnName = "Tier", Lambda = 0.005, PathLength = 5 }))
            .Fit(keys.Transform(ml.Data.LoadFromEnumerable(rows)));
        float[] far = [1e30f, -1e30f, 40, float.PositiveInfinity];

        IDataView wild = keys.Transform(
            ml.Data.LoadFromEnumerable(
                from age in far
                from income in far
                from noise in far
                select rows[0] with
                {
                    Age = age,
                    Income = income,
                    Noise = noise,
                }));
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
}
