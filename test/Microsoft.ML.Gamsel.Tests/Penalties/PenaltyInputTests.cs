using Microsoft.ML.Gamsel.Selection;

namespace Microsoft.ML.Gamsel.Tests.Penalties;

/// <summary>Every penalty on the inputs and options that the other trainers take.</summary>
public class PenaltyInputTests
{
    public static TheoryData<string> Methods => PenaltyFitting.Methods;

    [Theory]
    [MemberData(nameof(Methods))]
    public void Levels_missing_values_and_feature_options_are_honoured(string method)
    {
        Table table = Table.Simulate(400, 7, 1, (x, random) =>
            Table.Signal(x) + (MathF.Floor(x[3]) == -1 ? 2 : 0) + (x[4] > 1 ? 2 : 0) + x[5] + 0.3 * random.Normal())
            .WithColumn(3, (x, _) => MathF.Floor(x)).WithColumn(4, (x, _) => x > 1 ? float.NaN : x);
        AdditiveTrainerOptions options = PenaltyFitting.Options(method);
        options.Features =
        [
            new() { Index = 3, Categorical = true },
            new() { Index = 0, AtMostLinear = true },
            new() { Index = 5, Exclude = true },
            new() { Index = 6, AlwaysKeep = true },
        ];
        AdditiveModelParameters model = options.FitTo(table);

        Assert.All(model.Path.Converged, Assert.True);
        Assert.Equal([TermStatus.Linear, TermStatus.Nonlinear, TermStatus.Nonlinear, TermStatus.Categorical], model.Statuses()[..4]);
        Assert.Equal(TermStatus.Zero, model.Terms[5].Status);
        Assert.NotEqual(TermStatus.Zero, model.Path.At(0).Terms[6].Status);
        Assert.Equal(2, model.Terms[3].Evaluate(-1) - model.Terms[3].Evaluate(0), 0.5);
        Assert.Equal(2, model.Terms[4].Evaluate(double.NaN) - model.Terms[4].Evaluate(0), 0.5);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Routes_streaming_and_expanded_bases_give_one_model(string method)
    {
        Table table = PenaltyFitting.Uneven(3, false);
        double[] expected = Options(own => own.Route = Route.Gram).FitTo(table).LinkScores(table);
        Fitting.AssertClose(expected, Options(own => own.Route = Route.Residual).FitTo(table).LinkScores(table), 1e-3);
        Fitting.AssertClose(expected, Options(own => own.MemoryBudgetInMegabytes = 0).FitTo(table).LinkScores(table), 1e-3);

        var ml = new MLContext(1);
        IEstimator<ITransformer> trainer = Options(own =>
            (own.FeatureColumnName, own.ExampleWeightColumnName) = ("Basis", "Weight")).Trainer(ml);
        ITransformer chain = ml.Transforms.SplineBasis(
            "Basis",
            "Features",
            new BasisOptions { BasisSize = 6, ExampleWeightColumnName = "Weight" }).Append(trainer).Fit(table.View(ml));
        Fitting.AssertClose(expected, chain.Scores(table).Select(score => (double)score), 1e-3);

        AdditiveTrainerOptions Options(Action<AdditiveTrainerOptions> change)
        {
            AdditiveTrainerOptions options = PenaltyFitting.Options(method);
            (options.BasisSize, options.Tolerance, options.Lambda) = (6, 1e-7, method == "DoublePenalty" ? null : 0.004);
            change(options);
            return options;
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Every_kind_of_basis_finds_the_signal_and_is_saved(string method)
    {
        (MLContext ml, Table table) = (new MLContext(1), Table.Regression(400, 3, 1, noise: 0.3));
        foreach (BasisKind basis in Enum.GetValues<BasisKind>())
        {
            AdditiveTrainerOptions options = PenaltyFitting.Options(method);
            (options.Basis, options.BasisSize) = (basis, 8);
            using var file = new MemoryStream();
            ml.Model.Save(options.Trainer(ml).Fit(table.View(ml)), table.View(ml).Schema, file);
            float[] scores = ml.Model.Load(file, out _).Scores(table);
            Assert.InRange(
                scores.Select((score, i) => Math.Pow(score - Table.Signal(table.X[i]), 2)).Average(),
                0,
                basis == BasisKind.Step ? 0.25 : 0.03);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void The_units_of_label_and_features_do_not_matter(string method)
    {
        Table table = Table.Regression(150, 5, 2), scaled = table.WithColumn(1, (x, _) => x * 1024)
            .WithColumn(2, (x, _) => x / 4096) with
        { Y = [.. table.Y.Select(y => y * 65536)] };
        Fitting.AssertClose(
            PenaltyFitting.Options(method).FitTo(table).LinkScores(table),
            PenaltyFitting.Options(method).FitTo(scaled).LinkScores(scaled).Select(y => y / 65536),
            2e-3);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Degenerate_data_give_a_sound_model(string method)
    {
        Table plain = Table.Regression(80, 5, 5);
        Assert.All(PenaltyFitting.Options(method).FitTo(plain with { Y = [.. plain.Y.Select(_ => 3f)] }).Statuses(), status =>
            Assert.Equal(TermStatus.Zero, status));

        // A copy, a constant and a heavy tail, under a label with no noise.
        Table odd = plain.WithColumn(1, (_, i) => plain.X[i][0])
            .WithColumn(2, (_, _) => 1)
            .WithColumn(3, (x, _) => MathF.Exp(5 * x)) with
        { Y = [.. plain.X.Select(x => 2 * x[0])] };
        Fitting.AssertClose([.. odd.Y.Select(y => (double)y)], PenaltyFitting.Options(method).FitTo(odd).LinkScores(odd), 0.02);
        if (method == "Pam2")
            return;

        Table separated = plain with { Y = [.. plain.X.Select(x => x[0] > 0 ? 1f : 0)], IsBinary = true };
        Assert.InRange(
            PenaltyFitting.Options(method)
                .FitTo(separated)
                .LinkScores(separated)
                .Where((eta, i) => eta > 0 != separated.Y[i] > 0)
                .Count(),
            0,
            3);
        Assert.NotEqual(
            TermStatus.Zero,
            PenaltyFitting.Options(method)
                .FitTo(Table.Simulate(30, 35, 1, (x, random) => 3 * x[0] + random.Normal()))
                .Terms[0].Status);
    }

    [Theory]
    [InlineData("Pam1", RegressionFamily.Poisson)]
    [InlineData("Scad", RegressionFamily.Tweedie)]
    [InlineData("Cosso", RegressionFamily.Huber)]
    [InlineData("DoublePenalty", RegressionFamily.Poisson)]
    [InlineData("DoublePenalty", RegressionFamily.Tweedie)]
    [InlineData("DoublePenalty", RegressionFamily.Huber)]
    public void Other_families_recover_the_mean(string method, RegressionFamily family)
    {
        Table table = Table.Simulate(600, 4, 1, (x, random) => family == RegressionFamily.Huber
            ? Truth(x)
                + 0.2
                    * MathNet.Numerics.Distributions.StudentT.Sample(random, 0, 1, 2) : MathNet.Numerics.Distributions.Poisson.Sample(random, Math.Exp(Truth(x))));
        AdditiveTrainerOptions options = PenaltyFitting.Options(method);
        options.Family = family;
        AdditiveModelParameters model = options.FitTo(table);
        Assert.True(model.Path.Converged[model.Path.SelectedIndex]);
        Assert.InRange(Math.Sqrt(model.LinkScores(table).Select((eta, i) => Math.Pow(eta - Truth(table.X[i]), 2)).Average()), 0, 0.1);

        static double Truth(float[] x) => 2 + Table.Signal(x) / 3;
    }

    [Theory]
    [InlineData("Pam1")]
    [InlineData("Cosso")]
    [InlineData("DoublePenalty")]
    public void A_monotone_curve_is_refused_where_it_cannot_be_held(string method) =>
        AssertRefused("Monotonicity", method, options => options.Features = [new() { Index = 1, Monotonicity = Monotonicity.Increasing }]);

    [Theory]
    [InlineData("Mcp")]
    [InlineData("SparsitySmoothness")]
    public void A_monotone_curve_rises(string method)
    {
        AdditiveTrainerOptions options = PenaltyFitting.Options(method);
        (options.Features, options.Lambda) = ([new() { Index = 1, Monotonicity = Monotonicity.Increasing }], 0.02);
        ShapeFunction wave = options.FitTo(Table.Regression(200, 3, 1)).Terms[1];
        Assert.Equal(TermStatus.Nonlinear, wave.Status);
        Assert.All(Enumerable.Range(-30, 60), k => Assert.True(wave.Evaluate((k + 1) / 10.0) >= wave.Evaluate(k / 10.0) - 1e-9));
    }

    [Fact]
    public void Options_that_do_not_apply_are_refused()
    {
        AssertRefused("Concavity", "Cosso", options => ((SpamOptions)options).Concavity = 3);
        AssertRefused("Smoothness", "Scad", options => ((SpamOptions)options).Smoothness = 1);
        AssertRefused("Lambda", "DoublePenalty", options => options.Lambda = 1);
        AssertRefused("Criterion", "DoublePenalty", options => options.Criterion = SelectionCriterion.Bic);
        AssertRefused("PenaltyWeight", "DoublePenalty", options => options.Features = [new() { Index = 0, PenaltyWeight = 2 }]);
        AssertRefused("DegreesOfFreedom", "Pam1", options => options.DegreesOfFreedom = 4);
        AssertRefused("DegreesOfFreedom", "Cosso", options => options.Features = [new() { Index = 0, DegreesOfFreedom = 4 }]);
        AssertRefused("Family", "Pam2", options => options.Family = RegressionFamily.Huber);
        AssertRefused("AdaptivePower", "Pam2", options => options.AdaptivePower = 1);
        Assert.Equal(
            "Variant",
            Assert.Throws<ArgumentException>(() => PenaltyFitting.Options("Pam2").Trainer(new MLContext(1), isBinary: true))
                .ParamName);
        Assert.Contains(
            "3000",
            Assert.Throws<InvalidOperationException>(() =>
                PenaltyFitting.Options("DoublePenalty").FitTo(Table.Regression(30, 400, 1))).Message,
            StringComparison.Ordinal);
    }

    private static void AssertRefused(string option, string method, Action<AdditiveTrainerOptions> change)
    {
        AdditiveTrainerOptions options = PenaltyFitting.Options(method);
        change(options);
        Assert.Equal(option, Assert.Throws<ArgumentException>(() => options.FitTo(Table.Regression(60, 3, 1))).ParamName);
    }
}
