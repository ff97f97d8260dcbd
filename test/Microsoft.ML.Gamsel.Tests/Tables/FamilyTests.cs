using System.Text.Json;
using Xunit.Abstractions;

namespace Microsoft.ML.Gamsel.Tests.Tables;

public class FamilyTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("Gaussian")]
    [InlineData("Poisson")]
    [InlineData("Gamma")]
    [InlineData("Tweedie")]
    [InlineData("Huber")]
    [InlineData(Messy.Binary)]
    public void With_no_penalty_lines_and_levels_match_R(string loss)
    {
        var file = JsonSerializer.Deserialize<GlmFile>(
            File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Reference", "glm.json")), JsonSerializerOptions.Web);
        GlmFit expected = file.Fits[loss];
        var table = new Table(file.X, expected.Y) { Weights = file.Weights, Offsets = file.Offsets, IsBinary = loss == Messy.Binary };

        ITransformer model = table.Train(new GamselOptions
        {
            Family = Messy.Options(loss).Family,
            TweediePower = loss == "Tweedie" ? 1.3 : 1.5,
            HuberDelta = expected.Delta,
            Lambda = 0,
            BasisSize = 1,
            Features = [new() { Index = 2, Categorical = true }],
        });

        AdditiveModelParameters fit = model.GetAdditiveModel();
        double worst = expected.Scores.Zip(fit.LinkScores(table), (a, b) => Math.Abs(a - b)).Max();
        output.WriteLine($"Worst difference {worst:G2}");
        Assert.InRange(worst, 0, 1e-6);
        Assert.All(expected.Slopes, (slope, j) => Assert.Equal(slope, fit.Terms[j].Slope, 1e-6));
        Assert.All(model.Scores(table), (score, i) =>
            Assert.Equal(expected.Scores[i], fit.Link == LinkFunction.Log ? Math.Log(score) : score, 1e-6));
        if (expected.Explained is double explained)
            Assert.Equal(explained, fit.Path.DevianceExplained[^1], 1e-6);
    }

    [Theory]
    [InlineData("Poisson")]
    [InlineData("Gamma")]
    [InlineData("Tweedie")]
    public void A_log_link_recovers_the_shapes_and_the_offset_multiplies_the_mean(string loss)
    {
        Table table = Table.Simulate(1500, 5, 1, (x, random) => Messy.Draw(loss, 0.4 * Table.Signal(x) + x[4], random));
        table = table with { Offsets = [.. table.X.Select(x => x[4])] };
        ITransformer model = table.Train(new GamselOptions { Family = Enum.Parse<RegressionFamily>(loss) });

        Assert.InRange(
            Math.Sqrt(
                model.GetAdditiveModel()
                    .LinkScores(table)
                    .Select((eta, i) => Math.Pow(eta - 0.4 * Table.Signal(table.X[i]) - table.X[i][4], 2))
                    .Average()),
            0,
            0.15);
        float[] doubled = model.Scores(table with { Offsets = [.. table.Offsets.Select(offset => offset + MathF.Log(2))] });
        Assert.All(model.Scores(table), (score, i) => Assert.Equal(2, doubled[i] / score, 1e-5));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1.3)]
    [InlineData(2)]
    public void A_log_link_loss_keeps_its_digits_near_the_label(double power) => Assert.All([1e-6, -1e-4, 0.019, -0.021, 0.5], distance =>
    {
        const double y = 1e6;
        double[] loss = [0], residual = [0];
        new Likelihoods.Tweedie(power).Evaluate([y], [Math.Log(y) + distance], loss, residual);

        double expected = MathNet.Numerics.Integrate.GaussLegendre(
            d => Math.Pow(y, 2 - power) * (Math.Exp(d) - 1) * Math.Exp((1 - power) * d),
            0,
            distance,
            16);
        Assert.Equal(1, loss[0] / expected, 1e-8);
    });

    [Fact]
    public void Huber_loss_finds_its_delta_and_ignores_wild_labels()
    {
        Table clean = Table.Regression(500, 4, 1, noise: 0.5), truth = Table.Regression(300, 4, 2, noise: 0);
        Table dirty = clean with { Y = [.. clean.Y.Select((y, i) => i % 25 == 0 ? 1e4f : y)] };
        var context = new LoggedContext();
        double Error(ITransformer model) => Math.Sqrt(truth.Y.Zip(model.Scores(truth), (y, score) => Math.Pow(y - score, 2)).Average());

        Assert.InRange(Error(dirty.Train(new GamselOptions { Family = RegressionFamily.Huber }, context.ML)), 0, 0.2);
        Assert.InRange(Error(dirty.Train()), 100, 1e4);
        string logged = Assert.Single(context.Infos, message => message.StartsWith("Huber's delta is ", StringComparison.Ordinal));
        Assert.Equal(
            1.345 * 0.5,
            double.Parse(logged["Huber's delta is ".Length..^1], System.Globalization.CultureInfo.InvariantCulture),
            0.12);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void One_wild_label_among_few_rows_does_not_move_a_Huber_fit(int seed)
    {
        Table clean = Table.Regression(100, 5, seed, noise: 0.5), truth = Table.Regression(300, 5, 9, noise: 0);
        Table dirty = clean with { Y = [.. clean.Y.Select((y, i) => i == 3 ? 99999 : y)] };

        ITransformer model = dirty.Train(new GamselOptions { Family = RegressionFamily.Huber });

        Assert.InRange(Math.Sqrt(truth.Y.Zip(model.Scores(truth), (y, score) => Math.Pow(y - score, 2)).Average()), 0, 0.5);
    }

    [Theory]
    [InlineData(SmootherKind.Series, 1e30f, null)]
    [InlineData(SmootherKind.Series, -1e30f, 0.7)]
    [InlineData(SmootherKind.SmoothingSpline, 1e7f, null)]
    public void A_label_of_any_size_leaves_a_Huber_fit_sound(SmootherKind smoother, float wild, double? delta)
    {
        Table clean = Table.Regression(300, 4, 1, noise: 0.5), truth = Table.Regression(300, 4, 9, noise: 0);
        Table dirty = clean with { Y = [.. clean.Y.Select((y, i) => i == 3 ? wild : y)] };
        var ml = new MLContext(1);

        ITransformer model = ml.Regression.Trainers.Spam(
            new SpamOptions { Family = RegressionFamily.Huber, HuberDelta = delta, Smoother = smoother }).Fit(dirty.View(ml));

        Assert.InRange(Math.Sqrt(truth.Y.Zip(model.Scores(truth), (y, score) => Math.Pow(y - score, 2)).Average()), 0, 0.3);
    }

    private sealed record GlmFile(float[][] X, float[] Weights, float[] Offsets, Dictionary<string, GlmFit> Fits);

    private sealed record GlmFit(float[] Y, double[] Scores, double[] Slopes, double? Explained, double? Delta);
}
