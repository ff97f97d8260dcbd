using MathNet.Numerics.Distributions;
using Microsoft.ML.Gamsel.Selection;
using static Microsoft.ML.Gamsel.Tests.Support.LoneFeature;

namespace Microsoft.ML.Gamsel.Tests.Tables;

public class SpecialValueTests
{
    private const int Rows = 500;

    [Theory]
    [InlineData("Gamsel", 0, 0.6, 0)]
    [InlineData("Gamsel", -1, 0.2, 0)]
    [InlineData("Gamsel", 50, 0.2, 0)]
    [InlineData("Gamsel", 0, 0.4, 40)]
    [InlineData("Gamsel", 999, 0.1, 0)]
    [InlineData("Gamsel", -99_999_999, 0.1, 0)]
    [InlineData("SpikeSlab", 0, 0.6, 0)]
    public void A_repeated_value_gets_its_own_effect_and_the_rest_a_line(string trainer, float code, double share, double low)
    {
        AdditiveModelParameters[] models = OverSeeds(seed => Coded(seed, code, share, low).FitWith(trainer));
        double beside = code == 50 ? 50.001 : low + 1;
        Assert.All(models, model =>
        {
            Assert.Equal(code, Assert.Single(model.Terms[0].SpecialValues).Value);
            Assert.Equal(3, model.At(code), 0.15);
            Assert.Equal(0.02 * beside, model.At(beside), 0.2);
            Assert.Equal(0.02, model.Terms[0].Slope, 0.003);
        });
        Assert.InRange(models.Count(model => model.Terms[0].Status == TermStatus.Linear), 18, Seeds);
    }

    [Theory]
    [InlineData("Spam")]
    [InlineData("Pam")]
    public void Other_trainers_set_a_value_apart_too(string trainer) =>
        Assert.All(OverSeeds(seed => Coded(seed, 0, 0.6).FitWith(trainer)), model => Assert.Equal(0.02, model.At(1), 0.3));

    [Theory]
    [InlineData(TermStatus.Zero, 0, 0)]
    [InlineData(TermStatus.Linear, 0, 0)]
    [InlineData(TermStatus.Linear, 0, 40)]
    [InlineData(TermStatus.Nonlinear, 0, 0)]
    [InlineData(TermStatus.Nonlinear, 50, 0)]
    [InlineData(TermStatus.Nonlinear, 0, 20)]
    public void A_smooth_truth_through_the_value_keeps_its_status(TermStatus status, float code, double low)
    {
        double Truth(double x) => status switch
        {
            TermStatus.Zero => 0,
            TermStatus.Linear => 0.02 * x,
            _ => (x - 50) * (x - 50) / 1000,
        };
        AdditiveModelParameters[] models = OverSeeds(seed =>
            Draw(Rows, seed, Mixture(code, 0.5, low), (x, random) => Truth(x) + 0.5 * random.Normal()).Fit());
        Assert.InRange(models.Count(model => model.Terms[0] is { SpecialValues: [] } term && term.Status == status), 19, Seeds);
    }

    [Theory]
    [InlineData(Messy.Binary)]
    [InlineData("Poisson")]
    [InlineData("Tweedie")]
    public void Other_losses_find_the_step(string loss)
    {
        AdditiveModelParameters[] models = OverSeeds(seed =>
        {
            Table table = Draw(Rows, seed, Mixture(0, 0.5), (x, random) => Label(x == 0 ? 2 : 0.03 * x - 1, random));
            return loss == Messy.Binary
                ? (table with { IsBinary = true }).Fit()
                : table.FitWith("SpikeSlab", Enum.Parse<RegressionFamily>(loss));
        });

        // About four standard errors of a binary label's log-odds.
        Assert.All(models, model => Assert.Equal(2, model.At(0), 0.8));
        Assert.All(models, model => Assert.Equal(-1, model.At(0.001), 1.0));
        Assert.InRange(models.Count(model => model.Terms[0].Status == TermStatus.Linear), 18, Seeds);

        // A Poisson number of exponential amounts is Tweedie with power 1.5.
        double Label(double eta, Random random) => loss switch
        {
            Messy.Binary => random.NextDouble() < 1 / (1 + Math.Exp(-eta)) ? 1 : 0,
            "Poisson" => Poisson.Sample(random, Math.Exp(eta)),
            _ => Exponential.Samples(random, 2 / Math.Exp(eta / 2)).Take(Poisson.Sample(random, 2 * Math.Exp(eta / 2))).Sum(),
        };
    }

    [Fact]
    public void A_far_code_sets_neither_the_range_nor_the_tails()
    {
        ShapeFunction term = Coded(1, 999, 0.1).Fit(new GamselOptions { Extrapolation = Extrapolation.Flat }).Terms[0];
        Assert.InRange(term.Maximum, 99, 100);
        Assert.Equal(term.Maximum, term.Percentiles[^1]);
        Assert.Equal(term.Evaluate(term.Maximum), term.Evaluate(998));
    }

    // Zeros are left out of blocks in which they are most of a column, so the shares reach both kinds of storage.
    [Theory]
    [InlineData(0.3, 0, false, 1024)]
    [InlineData(0.9, 0, true, 1024)]
    [InlineData(0.9, 0, false, 0)]
    [InlineData(0.3, 0, true, 1024)]
    [InlineData(0.9, 1000, true, 1024)]
    public void Special_and_missing_values_are_centered_together(double zeros, float low, bool byResiduals, int megabytes)
    {
        double Truth(double x) => x switch { double.NaN => -2, 0 => 3, -9999 => 1, _ => Math.Sin((x - low) / 15) };
        Table table = Draw(3000, 1, Feature, (x, random) => Truth(x) + 0.1 * random.Normal());
        table = table with { IsSparse = true, Weights = [.. table.Y.Select((_, i) => 1f + i % 3)] };
        AdditiveModelParameters model = table.Fit(new GamselOptions
        {
            Route = byResiduals ? Route.Residual : Route.Gram,
            MemoryBudgetInMegabytes = megabytes,
            Criterion = SelectionCriterion.Bic,
            PathLength = 10,
        });

        ShapeFunction term = model.Terms[0];
        Assert.Equal([-9999, 0], term.SpecialValues.Select(special => special.Value));
        Assert.All([double.NaN, 0, -9999, low + 5, low + 50], x => Assert.Equal(Truth(x), model.At(x), 0.1));
        Assert.Equal(0, Mean(x => term.Evaluate(x)), 1e-6);
        Assert.Equal(term.Importance, Math.Sqrt(Mean(x => Math.Pow(term.Evaluate(x), 2))), 1e-6);
        Assert.Equal(Mean(x => x == 0 ? 1 : 0), term.SpecialValues[1].Share, 1e-9);

        double Feature(Random random) => random.NextDouble() < zeros
            ? 0
            : random.Next(6) switch { 0 => double.NaN, 1 => -9999, _ => low + 100 * random.NextDouble() };

        double Mean(Func<float, double> f) => table.X.Select((x, i) => table.Weight(i) * f(x[0])).Sum() / table.Weights.Sum();
    }

    [Fact]
    public void Each_class_has_its_own_special_values()
    {
        // Class 2 is a third of the rows at every value, while 0 and 1 trade places at the value 50.
        Table table = Draw(1500, 1, Mixture(50, 0.3), (x, random) => random.Next(3) == 0 ? 2 : x == 50 ? 0 : 1);
        var ml = new MLContext(1);
        MulticlassAdditiveModelParameters model = ml.Transforms.Conversion
            .MapValueToKey("Label", keyOrdinality: Transforms.ValueToKeyMappingEstimator.KeyOrdinality.ByValue)
            .Append(ml.MulticlassClassification.Trainers.Gamsel())
            .Fit(table.View(ml))
            .GetMulticlassAdditiveModel();
        Assert.Equal([1, 1, 0], model.Classes.Select(one => one.Terms[0].SpecialValues.Count));
        Assert.Equal(Math.Log(2), model.Classes[0].At(50), 0.3);
        Assert.Equal(0, model.Classes[2].Terms[0].MissingEffect);
    }

    [Fact]
    public void A_feature_of_few_values_needs_none()
    {
        Table table = Draw(Rows, 1, random => Math.Max(random.Next(-8, 5), 0), (x, random) => (x == 0 ? 3 : x) + random.Normal());
        Assert.Empty(table.Fit().Terms[0].SpecialValues);
    }

    [Fact]
    public void Options_that_fix_the_fit_or_the_shape_leave_every_value_on_the_curve()
    {
        GamselOptions[] all =
        [
            new() { Lambda = 0.01 },
            new() { AdaptivePower = 1 },
            new() { Features = [new() { Index = 0, AtMostLinear = true }] },
            new() { Features = [new() { Index = 0, Monotonicity = Monotonicity.Increasing }] },
        ];
        Assert.All(all, options => Assert.True(Coded(1, 999, 0.1).Fit(options).Terms[0] is { SpecialValues: [], Maximum: 999 }));
    }

    [Fact]
    public void The_summary_the_band_and_the_explanation_show_it()
    {
        AdditiveModelParameters model = Coded(1, 0, 0.6).Fit();
        ShapeFunction term = model.Terms[0];
        double effect = term.SpecialValues[0].Effect;
        Assert.Contains(FormattableString.Invariant($"{effect:G3} at 0"), model.Summary(), StringComparison.Ordinal);
        Assert.Equal(("0", effect), (model.Explain([0])[0].Level, model.Explain([0])[0].Effect));
        Assert.Null(model.Explain([1])[0].Level);

        // Three hundred rows fix the value's effect better than the line's end is fixed.
        Assert.InRange(term.Band(0).Upper - effect, 0.01, 0.7 * (term.Band(0.001).Upper - term.Evaluate(0.001)));
    }

    private static Func<Random, double> Mixture(float code, double share, double low = 0) =>
        random => random.NextDouble() < share ? code : low + (100 - low) * random.NextDouble();

    private static Table Coded(int seed, float code, double share, double low = 0) =>
        Draw(Rows, seed, Mixture(code, share, low), (x, random) => (x == code ? 3 : 0.02 * x) + 0.25 * random.Normal());
}
