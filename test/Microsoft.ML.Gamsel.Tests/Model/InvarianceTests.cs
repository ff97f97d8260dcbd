using CsCheck;

namespace Microsoft.ML.Gamsel.Tests.Model;

public class InvarianceTests
{
    [Theory]
    [InlineData("Gaussian")]
    [InlineData(Messy.Binary)]
    public void Sparse_and_dense_rows_train_and_score_alike(string loss) => Gen.Int[0, 9999].Check(3, seed =>
    {
        Table dense = Messy.Simulate(loss, 200, seed), sparse = dense with { IsSparse = true };
        ITransformer model = dense.Train(Messy.Options(loss));

        Assert.Equal(model.Scores(dense), model.Scores(sparse));
        Assert.Equal(model.GetAdditiveModel().ToJson(), sparse.Fit(Messy.Options(loss)).ToJson());
    });

    [Fact]
    public void A_column_that_is_sparse_in_one_block_only_fits_as_if_shuffled()
    {
        Table sorted = Messy.Simulate("Poisson", 5000, 1);
        sorted = sorted.WithColumn(1, (x, i) => i >= 4096 && i % 5 > 0 ? 0 : x).WithColumn(3, (x, i) => i >= 4096 ? 0 : x);
        Table shuffled = sorted.Take(Enumerable.Range(0, 5000).Select(i => i * 7 % 5000));
        Messy.AssertSamePath(
            shuffled.Fit(Messy.Options("Poisson")),
            sorted.Fit(Messy.Options("Poisson")),
            shuffled.Take(Enumerable.Range(0, 200)),
            1e-6);
    }

    [Theory]
    [MemberData(nameof(Messy.Losses), MemberType = typeof(Messy))]
    public void The_bias_plus_the_contributions_is_the_score(string loss) => Gen.Int[0, 9999].Check(2, seed =>
    {
        ITransformer model = Messy.Simulate(loss, 150, seed).Train(Messy.Options(loss));
        AdditiveModelParameters fit = model.GetAdditiveModel();
        Table fresh = Messy.Simulate(loss, 50, seed + 7);

        Assert.All(model.Scores(fresh), (score, i) =>
        {
            Assert.Equal(
                fit.Bias + fresh.Offsets[i] + fit.Explain(fresh.X[i]).Sum(part => part.Effect),
                fit.Link == LinkFunction.Log ? Math.Log(score) : score,
                2e-6);
            Assert.Equal(score, fit.Score(fresh.X[i], fresh.Offsets[i]));
        });
    });

    [Fact]
    public void Rescaling_a_feature_changes_nothing() => Gen.Select(
        Gen.OneOfConst(0, 1, 2, 3, 4, 6),
        Gen.Int[-100, 100],
        Gen.Bool,
        Gen.Int[-500, 500],
        Gen.OneOfConst("Gaussian", Messy.Binary)).Check(12, sample =>
    {
        // On a grid, so that the shift and the factor are exact in single precision.
        (int column, int exponent, bool mirrored, int shift, string loss) = sample;
        Table table = Messy.Simulate(loss, 150, 1).WithColumn(column, (x, _) => MathF.Round(x * 1024) / 1024);
        Table rescaled = table.WithColumn(column, (x, _) => MathF.ScaleB((mirrored ? -3 : 3) * (x + shift), exponent));
        AdditiveModelParameters expected = table.Fit(Messy.Options(loss)), actual = rescaled.Fit(Messy.Options(loss));

        Assert.Equal(expected.Statuses(), actual.Statuses());
        Fitting.AssertClose(expected.LinkScores(table), actual.LinkScores(rescaled), 1e-6);
    });

    [Theory]
    [InlineData("Gaussian", 60)]
    [InlineData("Gaussian", -60)]
    [InlineData("Huber", 40)]
    [InlineData("Poisson", 20)]
    [InlineData("Gamma", -60)]
    [InlineData("Tweedie", 60)]
    public void The_unit_of_the_label_changes_no_choice(string loss, int exponent)
    {
        Table table = Messy.Simulate(loss, 200, 1) with { Offsets = null }, rescaled = table with
        {
            Y = [.. table.Y.Select(y => MathF.ScaleB(y, exponent))],
        };
        GamselOptions Options() => Messy.Options(loss, options => (options.NumberOfFolds, options.HuberDelta) = (3, null));
        ITransformer expected = table.Train(Options()), actual = rescaled.Train(Options());

        Assert.Equal(expected.GetAdditiveModel().Statuses(), actual.GetAdditiveModel().Statuses());
        Fitting.AssertClose(
            [.. expected.Scores(table).Select(score => (double)score)],
            actual.Scores(table).Select(score => Math.ScaleB(score, -exponent)),
            1e-5);
    }

    [Theory]
    [MemberData(nameof(Messy.Losses), MemberType = typeof(Messy))]
    public void Multiplying_all_weights_by_1000_changes_nothing(string loss)
    {
        Table table = Messy.Simulate(loss, 200, 1), heavier = table with { Weights = [.. table.Weights.Select(weight => 1000 * weight)] };

        // Under this loss rounding changes one fold's evidence on these rows, so it is checked without the sampler.
        double? power = loss == "NegativeBinomial" ? 1 : null;
        GamselOptions Options() => Messy.Options(
            loss,
            options => (options.NumberOfFolds, options.BasisSize, options.DegreesOfFreedom, options.HuberDelta, options.AdaptivePower) = (3, null, null, null, power));
        Messy.AssertSamePath(table.Fit(Options()), heavier.Fit(Options()), table, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Messy.Losses), MemberType = typeof(Messy))]
    public void A_weight_of_k_is_k_copies_of_the_row(string loss)
    {
        Table table = Messy.Simulate(loss, 500, 1);
        Table copies = table.Take(
            Enumerable.Range(0, table.Rows).SelectMany(i => Enumerable.Repeat(i, (int)table.Weights[i]))) with
        { Weights = null };
        GamselOptions Options() => Messy.Options(loss, options =>
            (options.Lambda, options.MinimumLambdaRatio, options.BasisSize, options.DegreesOfFreedom, options.PathLength) = (0.01, null, null, null, 4));
        Messy.AssertSamePath(copies.Fit(Options()), table.Fit(Options()), table, 1e-6);
    }
}
