using CsCheck;
using static Microsoft.ML.Gamsel.TermStatus;

namespace Microsoft.ML.Gamsel.Tests.Evidence;

public class SpikeSlabTests
{
    private static readonly Table Plain = Table.Regression(400, 6, 1);

    [Fact]
    public void Each_term_gets_its_status_and_probabilities()
    {
        AdditiveModelParameters fit = Table.Regression(1000, 8, 1).Sample();
        Assert.Equal([Linear, Nonlinear, Nonlinear, .. new TermStatus[5]], fit.Statuses());
        Assert.All(fit.Terms, (term, j) => Assert.Equal(j < 3 ? 1 : 0, term.InclusionProbability.Value, j < 3 ? 1e-6 : 0.4));
        Assert.All(fit.Terms, (term, j) => Assert.Equal(j is 1 or 2, term.CurveProbability > 0.5));
        Assert.Equal(1, fit.Terms[0].Slope, 0.1);
        Assert.Empty(fit.Warnings);
    }

    [Theory]
    [MemberData(nameof(Messy.Losses), MemberType = typeof(Messy))]
    public void Every_family_takes_weights_offsets_levels_and_missing_values(string loss)
    {
        GamselOptions shared = Messy.Options(loss);
        AdditiveModelParameters fit = Messy.Simulate(loss, 4000, 1).Sample(
            new SpikeSlabOptions { Family = shared.Family, Features = shared.Features, NumberOfSweeps = 200 });
        double unit = loss == Messy.Binary ? 0.8 : 0.4;

        Assert.Equal([Nonlinear, Nonlinear, Categorical, Zero], ((int[])[1, 2, 5, 6]).Select(j => fit.Terms[j].Status));
        Assert.InRange((fit.Terms[2].Evaluate(1.5) - fit.Terms[2].Evaluate(0)) / (2.25 * unit), 0.75, 1.25);
        Assert.InRange((fit.Terms[5].Evaluate(-2) - fit.Terms[5].Evaluate(0)) / (2 * unit), 0.7, 1.3);
        Assert.True(Assert.Single(fit.Path.Converged));
    }

    [Fact]
    public void Bands_cover_the_true_effects()
    {
        Func<double, double>[] truths = [x => x, x => 1.5 * Math.Sin(2 * x), x => x * x];
        List<bool> covered = [];
        for (int seed = 0; seed < 30; seed++)
        {
            Table table = Table.Regression(300, 4, seed);
            foreach ((ShapeFunction term, Func<double, double> truth) in table.Sample().Terms.Zip(truths))
            {
                double center = table.X.Average(x => truth(x[term.Slot]));
                covered.AddRange(table.X.Take(40).Select(x => x[term.Slot]).Select(x =>
                    term.Band(x) is var band && band.Lower <= truth(x) - center && truth(x) - center <= band.Upper));
            }
        }

        Assert.InRange(covered.Count(hit => hit) / (double)covered.Count, 0.90, 0.98);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Three_features_are_found_among_more_than_there_are_rows(bool binary)
    {
        Table table = binary ? Table.Classification(400, 600, 1) : Table.Regression(150, 600, 1);
        bool[] kept = table.Sample().Kept();
        Assert.Equal([true, true, true], kept[..3]);
        Assert.InRange(kept.Count(isKept => isKept), 3, 4);
    }

    [Fact]
    public void A_feature_of_hundreds_of_levels_is_kept_only_if_it_matters()
    {
        Table table = Table.Regression(3000, 5, 1).WithColumn(3, (_, i) => i % 300).WithColumn(4, (_, i) => i / 10);
        table = table with { Y = [.. table.Y.Select((y, i) => y + i % 300 % 3 * 0.5f)] };
        FeatureOptions[] levels = [new() { Index = 3, Categorical = true }, new() { Index = 4, Categorical = true }];
        Assert.Equal([Categorical, Zero], table.Sample(new SpikeSlabOptions { Features = levels, NumberOfSweeps = 200 }).Statuses()[3..]);
    }

    [Fact]
    public void The_fit_follows_the_seed_and_not_the_threads() => Gen.Select(Gen.Int[1, 999], Gen.Bool).Check(3, sample =>
    {
        (int seed, bool binary) = sample;
        Table table = binary ? Table.Classification(5000, 4, seed) : Table.Regression(5000, 4, seed);
        string Fit(int threads, int own) => table.Sample(
            new SpikeSlabOptions { NumberOfThreads = threads, NumberOfSweeps = 40 }, own).ToJson();
        Assert.Equal(Fit(1, seed), Fit(3, seed));
        Assert.NotEqual(Fit(1, seed), Fit(1, seed + 1));
    });

    [Fact]
    public void Streamed_rows_give_the_same_model()
    {
        Table table = Table.Classification(1000, 5, 1);
        AdditiveModelParameters streamed = table.Sample(new SpikeSlabOptions { NumberOfSweeps = 300, MemoryBudgetInMegabytes = 0 });
        Fitting.AssertClose(table.Sample().LinkScores(table), streamed.LinkScores(table), 1e-3);
    }

    [Fact]
    public void Progress_is_reported_and_cancels()
    {
        var ml = new MLContext(1);
        using var cancel = new CancellationTokenSource();
        List<TrainingProgress> reports = [];
        var progress = new OnProgress(report =>
        {
            reports.Add(report);
            if (report.Step >= 100)
                cancel.Cancel();
        });
        SpikeSlabTrainer trainer = ml.Regression.Trainers.SpikeSlab(new SpikeSlabOptions { NumberOfSweeps = 10_000_000 });

        Assert.ThrowsAny<OperationCanceledException>(() => trainer.Fit(Plain.View(ml), null, progress, cancel.Token));
        Assert.Equal([0, 50, 100], reports.Select(report => report.Step));
        Assert.InRange(reports[^1].TermCount, 3, 6);
    }

    [Fact]
    public void Twins_are_named_and_their_chains_disagree()
    {
        Table table = Table.Regression(5000, 5, 1, noise: 0.2);
        AdditiveModelParameters fit = table.WithColumn(4, (_, i) => 2 * table.X[i][1]).Sample();

        Assert.Equal([fit.Terms[4].Name], fit.Terms[1].NearTwins);
        Assert.Empty(fit.Terms[0].NearTwins);
        Assert.Contains("chains disagree", Assert.Single(fit.Warnings), StringComparison.Ordinal);
        Assert.Equal(1.5 * Math.Sin(2), fit.Terms[1].Evaluate(1) + fit.Terms[4].Evaluate(2), 0.05);
    }

    [Fact]
    public void The_options_of_single_features_hold()
    {
        AdditiveModelParameters fit = Plain.Sample(new SpikeSlabOptions
        {
            Features =
            [
                new() { Index = 0, Exclude = true },
                new() { Index = 1, Monotonicity = Monotonicity.Increasing },
                new() { Index = 2, DegreesOfFreedom = 2 },
                new() { Index = 3, AlwaysKeep = true, AtMostLinear = true },
                new() { Index = 4, PenaltyWeight = 1e6 },
            ],
        });

        Assert.Equal([Zero, Linear, Zero], ((int[])[0, 3, 4]).Select(j => fit.Terms[j].Status));
        Assert.Equal((0, 1), (fit.Terms[0].InclusionProbability, fit.Terms[3].InclusionProbability));
        Assert.InRange(fit.Terms[4].InclusionProbability.Value, 0, 1e-4);
        Assert.InRange(fit.Terms[2].DegreesOfFreedom, 1.5, 2.01);
        double[] rising = [.. Enumerable.Range(-30, 61).Select(x => fit.Terms[1].Evaluate(x / 10.0))];
        Assert.All(rising.Zip(rising[1..]), pair => Assert.True(pair.Second >= pair.First - 1e-9));
    }

    [Fact]
    public void Probabilities_and_bands_are_saved()
    {
        AdditiveModelParameters fit = Plain.Sample();
        AdditiveModelParameters loaded = AdditiveModelParameters.FromJson(fit.ToJson(includePath: false));
        Assert.Equal(
            fit.Terms.Select(term => (term.InclusionProbability, term.CurveProbability, term.Band(0.3))),
            loaded.Terms.Select(term => (term.InclusionProbability, term.CurveProbability, term.Band(0.3))));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void A_few_rows_or_a_constant_label_give_a_finite_model(int rows)
    {
        Table few = Plain.Take(Enumerable.Range(0, rows));
        Assert.All(few.Sample().LinkScores(Plain), score => Assert.True(double.IsFinite(score)));
        Table constant = Plain with { Y = [.. Plain.Y.Select(_ => (float)rows)] };
        Assert.All(constant.Sample().LinkScores(Plain), score => Assert.Equal(rows, score, 1e-9));
    }

    [Fact]
    public void A_label_without_noise_is_fitted_closely()
    {
        Table table = Table.Simulate(200, 4, 1, (x, _) => 3 * x[0] - x[1]);
        AdditiveModelParameters fit = table.Sample();
        Assert.Equal([Linear, Linear, Zero, Zero], fit.Statuses());
        Assert.Equal(3, fit.Terms[0].Slope, 1e-3);
    }

    [Fact]
    public void The_options_of_a_path_are_refused()
    {
        var trainers = new MLContext(1).Regression.Trainers;
        string Refused(SpikeSlabOptions options) => Assert.ThrowsAny<ArgumentException>(() => trainers.SpikeSlab(options)).ParamName;
        Assert.Equal("Lambda", Refused(new() { Lambda = 1 }));
        Assert.Equal("AdaptivePower", Refused(new() { AdaptivePower = 0 }));
        Assert.Equal("NumberOfSweeps", Refused(new() { NumberOfSweeps = 1 }));
    }
}
