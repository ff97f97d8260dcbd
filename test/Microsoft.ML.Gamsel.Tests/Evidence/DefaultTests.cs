using Microsoft.ML.Data;
using static Microsoft.ML.Gamsel.TermStatus;

namespace Microsoft.ML.Gamsel.Tests.Evidence;

/// <summary>Gamsel's default, which takes its statuses from the sampler.</summary>
public class DefaultTests
{
    [Fact]
    public void Rare_counts_do_not_let_the_noise_in()
    {
        int kept = Enumerable.Range(0, 5).Sum(seed => Table
            .Simulate(1000, 7, seed, (x, random) => MathNet.Numerics.Distributions.Poisson.Sample(random, Math.Exp(x[0] / 2 - 2.5)))
            .Fit(new() { Family = RegressionFamily.Poisson })
            .Terms.Skip(1).Count(term => term.Status != TermStatus.Zero));

        Assert.InRange(kept, 0, 2);
    }

    [Fact]
    public void Shuffled_copies_of_real_features_stay_out()
    {
        Table table = Table.Concrete;
        var random = new Random(1);
        float[][] shuffled = [.. Enumerable.Range(0, 10).Select(j => table.X.Select(x => x[j % 8]).ToArray())];
        Array.ForEach(shuffled, random.Shuffle);
        table = table with { X = [.. table.X.Select((x, i) => (float[])[.. x, .. shuffled.Select(noise => noise[i])])], Names = null };

        bool[] kept = table.Fit().Kept();
        Assert.InRange(kept[..8].Count(isKept => isKept), 6, 8);
        Assert.InRange(kept[8..].Count(isKept => isKept), 0, 1);
    }

    [Fact]
    public void The_model_is_a_step_of_its_path()
    {
        Table table = Table.Regression(300, 6, 1);
        AdditiveModelParameters fit = table.Fit();
        RegularizationPath path = fit.Path;

        Assert.Equal(fit.ToJson(), path.At(path.SelectedIndex).ToJson());
        Assert.Equal(new TermStatus[6], path.At(0).Statuses());
        Assert.Equal(path.ValidationLosses.Min(), path.ValidationLosses[path.SelectedIndex]);
        Assert.Equal(path.Lambdas.OrderDescending(), path.Lambdas);
        Assert.All(fit.Terms, term => Assert.NotNull(term.InclusionProbability));
        Assert.All(table.Fit(new GamselOptions { AdaptivePower = 2 }).Terms, term => Assert.Null(term.InclusionProbability));
    }

    [Fact]
    public void The_evidence_does_not_leak_held_out_labels()
    {
        // Evidence shared by the folds would know which noise features happen to fit the held-out rows.
        double[] ratios = [.. Enumerable.Range(1, 8).Select(seed =>
        {
            Table table = Table.Simulate(80, 60, seed, (x, random) => 0.3 * x[..12].Sum() + random.Normal());
            Table fresh = Table.Simulate(1000, 60, -seed - 50, (x, random) => 0.3 * x[..12].Sum() + random.Normal());
            AdditiveModelParameters fit = table.Fit(new GamselOptions { BasisSize = 1 });
            return fit.Path.ValidationLosses[fit.Path.SelectedIndex]
                / fit.LinkScores(fresh).Zip(fresh.Y, (s, y) => (s - y) * (s - y)).Average();
        })];
        Assert.InRange(ratios.Average(), 0.85, 1.3);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Row_groups_are_counted_and_not_their_rows(bool spikeSlab)
    {
        // Sixty subjects have their own level and six features, of which one matters. One more varies within them.
        int noiseKept = 0, noiseKeptWithoutGroups = 0;
        for (int seed = 1; seed <= 10; seed++)
        {
            Table subjects = Table.Simulate(60, 6, seed, (x, random) => x[0] + random.Normal());
            Table visits = Table.Simulate(1200, 1, -seed - 50, (x, random) => 0.2 * x[0] + 0.5 * random.Normal());
            Visit[] rows = [.. visits.X.Select((x, i) =>
                new Visit { Features = [.. subjects.X[i % 60], x[0]], Label = subjects.Y[i % 60] + visits.Y[i], Subject = i % 60 })];

            bool[] kept = Fit(rows, nameof(Visit.Subject));
            Assert.True(kept[0] && kept[6]);
            noiseKept += kept[1..6].Count(isKept => isKept);
            noiseKeptWithoutGroups += seed == 1 ? Fit(rows, null)[1..6].Count(isKept => isKept) : 0;
        }

        Assert.InRange(noiseKept, 0, 4);
        Assert.InRange(noiseKeptWithoutGroups, 4, 5);

        bool[] Fit(Visit[] rows, string group)
        {
            var ml = new MLContext(1);
            AdditiveRegressionTrainer trainer = spikeSlab
                ? ml.Regression.Trainers.SpikeSlab(new SpikeSlabOptions { RowGroupColumnName = group, NumberOfSweeps = 200 })
                : ml.Regression.Trainers.Gamsel(new GamselOptions { RowGroupColumnName = group });
            return trainer.Fit(ml.Data.LoadFromEnumerable(rows)).Model.Kept();
        }
    }

    [Theory]
    [InlineData(1024)]
    [InlineData(0)]
    public void A_strong_rough_feature_earns_a_finer_basis_and_the_others_stay_smooth(int megabytes)
    {
        static double Hour(float x) => Math.Floor(6 * (x + 2));
        Table table = Table.Simulate(12_000, 3, 1, (x, random) =>
            x[0] + Math.Sin(25 * x[0]) + Hour(x[1]) % 2 + 0.1 * x[2] * x[2] + random.Normal());
        table = table.WithColumn(1, (x, _) => (float)Hour(x));
        IReadOnlyList<ShapeFunction> terms = table.Fit(new GamselOptions { MemoryBudgetInMegabytes = megabytes }).Terms;

        Assert.InRange(Math.Sqrt(table.X.Average(x => Math.Pow(terms[0].Evaluate(x[0]) - x[0] - Math.Sin(25 * x[0]), 2))), 0, 0.12);
        Assert.All(Enumerable.Range(0, 24), hour => Assert.Equal(hour % 2 - 0.5, terms[1].Evaluate(hour), 0.15));
        Assert.Equal(Nonlinear, terms[2].Status);
        Assert.InRange(terms[2].DegreesOfFreedom, 1.5, 6);
    }

    [Fact]
    public void Each_class_has_its_own_evidence_and_resolution()
    {
        // The first class needs a fine basis for the first feature, and the last has no use for that feature.
        Table table = Table.Simulate(8000, 3, 1, (x, random) =>
            x[1] + random.Normal() > 1 ? 2 : 0.5 * x[0] + 2 * Math.Sin(25 * x[0]) + random.Normal() > 0 ? 0 : 1);
        var ml = new MLContext(1);
        IReadOnlyList<AdditiveModelParameters> classes = ml.Transforms.Conversion
            .MapValueToKey("Label", keyOrdinality: Transforms.ValueToKeyMappingEstimator.KeyOrdinality.ByValue)
            .Append(ml.MulticlassClassification.Trainers.Gamsel(new GamselOptions { NumberOfFolds = 2 }))
            .Fit(table.View(ml)).GetMulticlassAdditiveModel().Classes;
        AdditiveModelParameters alone =
            (table with { Y = [.. table.Y.Select(y => y == 2 ? 1f : 0)], IsBinary = true }).Fit(new GamselOptions { NumberOfFolds = 2 });

        Assert.InRange(classes[0].Terms[0].DegreesOfFreedom, 30, 80);
        Assert.Equal([false, true, false], classes[2].Kept());
        Fitting.AssertClose(alone.LinkScores(table), classes[2].LinkScores(table), 0.05);
    }

    [Fact]
    public void A_monotone_fit_drops_the_noise()
    {
        Table table = Table.Simulate(600, 8, 1, (x, random) => Math.Tanh(3 * x[0]) + 0.5 * random.Normal());
        var options = new GamselOptions
        {
            Features = [.. Enumerable.Range(0, 8).Select(j => new FeatureOptions { Index = j, Monotonicity = Monotonicity.Increasing })],
        };
        AdditiveModelParameters fit = table.Fit(options);
        Assert.Equal([Nonlinear, .. new TermStatus[7]], fit.Statuses());
        Assert.Equal(1, fit.Terms[0].CurveProbability.Value, 1e-6);
    }

    private sealed class Visit
    {
        [VectorType(7)]
        public float[] Features { get; set; }

        public float Label { get; set; }

        public int Subject { get; set; }
    }
}
