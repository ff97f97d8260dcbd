using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Selection;

namespace Microsoft.ML.Gamsel.Tests.Evidence;

/// <summary>The default fit of a tall table, whose searches run on a quadratic model of the loss.</summary>
public class TaylorRouteTests
{
    private const int Rows = 3200;

    public static TheoryData<string> Losses => ["Binary", "Poisson", "Gamma", "Tweedie", "Huber"];

    [Theory]
    [MemberData(nameof(Losses))]
    public void It_finds_the_model_that_passes_over_the_rows_find(string loss)
    {
        Table table = Messy.Simulate(loss, Rows, 1);
        var context = new LoggedContext();
        AdditiveModelParameters fit = table.Fit(Options(loss), context.ML);
        AdditiveModelParameters exact = table.Fit(Options(loss, options => options.Route = Route.Residual));

        Assert.Contains(context.Infos, message => message.Contains("Taylor route", StringComparison.Ordinal));
        Assert.DoesNotContain(context.Warnings, message => message.Contains("converge", StringComparison.Ordinal));
        Assert.Equal(exact.Kept()[..7], fit.Kept()[..7]);
        double[] expected = exact.LinkScores(table);
        double meanSquare = fit.LinkScores(table).Zip(expected, (a, b) => (a - b) * (a - b)).Average();
        Assert.InRange(Math.Sqrt(meanSquare), 0, 0.05 * MathNet.Numerics.Statistics.Statistics.StandardDeviation(expected));

        // The null model is as far from the expansion as a step gets.
        Assert.Equal(1, fit.Path.ValidationLosses.Min() / exact.Path.ValidationLosses.Min(), 0.005);
        Assert.Equal(1, fit.Path.ValidationLosses[0] / exact.Path.ValidationLosses[0], 0.02);
    }

    [Theory]
    [InlineData("Binary", 1024)]
    [InlineData("Binary", 0)]
    [InlineData("Poisson", 1024)]
    [InlineData("Poisson", 0)]
    public void Every_step_is_an_optimum_of_the_true_loss(string loss, int megabytes)
    {
        // The sampler's ridges are hidden, but the bias and a kept line have none, so their gradients must vanish.
        Table table = Messy.Simulate(loss, Rows, 2);
        GamselOptions options = Options(loss, options =>
        {
            options.MemoryBudgetInMegabytes = megabytes;
            options.Tolerance = 1e-6;
            options.Features.Add(new FeatureOptions { Index = 0, AlwaysKeep = true });
        });
        RegularizationPath path = table.Fit(options).Path;
        double bias = MathNet.Numerics.FindRoots.OfFunction(b => Mean(i => Residual(i, b + table.Offsets[i])), -5, 5, 1e-12);
        double nullDeviance = Mean(i => Deviance(i, bias + table.Offsets[i]));

        Assert.InRange(path.Lambdas.Count, 10, 50);
        Assert.All(path.OptimalityGaps, gap => Assert.InRange(gap, 0, 1e-6));
        for (int step = 0; step < path.Lambdas.Count; step++)
        {
            AdditiveModelParameters model = path.At(step);
            double[] eta = model.LinkScores(table);
            Assert.Equal(0, Mean(i => Residual(i, eta[i])), 5e-6);
            Assert.Equal(0, Mean(i => Residual(i, eta[i]) * table.X[i][0]), 5e-6);
            Assert.Equal(1 - Mean(i => Deviance(i, eta[i])) / nullDeviance, path.DevianceExplained[step], 1e-6);
        }

        double Mean(Func<int, double> value) => Enumerable.Range(0, Rows).Sum(i => table.Weight(i) * value(i)) / table.Weights.Sum();

        double Residual(int i, double eta) => table.Y[i] - (table.IsBinary ? 1 / (1 + Math.Exp(-eta)) : Math.Exp(eta));

        double Deviance(int i, double eta) => table.IsBinary
            ? Math.Log(1 + Math.Exp(eta)) - table.Y[i] * eta
            : (table.Y[i] > 0 ? table.Y[i] * (Math.Log(table.Y[i]) - eta) : 0) - Residual(i, eta);
    }

    [Theory]
    [MemberData(nameof(Losses))]
    public void Streamed_steps_that_share_their_passes_are_those_solved_one_by_one(string loss)
    {
        Table table = Messy.Simulate(loss, Rows, 3);
        Messy.AssertSamePath(Fit(1024), Fit(0), table, 1e-4);

        AdditiveModelParameters Fit(int megabytes) =>
            table.Fit(Options(loss, options => (options.MemoryBudgetInMegabytes, options.Tolerance) = (megabytes, 1e-8)));
    }

    [Theory]
    [InlineData(1024)]
    [InlineData(0)]
    public void Threads_change_nothing(int megabytes)
    {
        Table table = Table.Classification(9000, 4, 1);
        Assert.Equal(Fit(1), Fit(3));

        string Fit(int threads) =>
            table.Fit(new GamselOptions { NumberOfThreads = threads, MemoryBudgetInMegabytes = megabytes }).ToJson();
    }

    [Theory]
    [InlineData("Binary", false)]
    [InlineData("Binary", true)]
    [InlineData("Poisson", false)]
    [InlineData("Poisson", true)]
    public void Streamed_rows_are_read_a_few_times(string loss, bool spikeSlab)
    {
        Table table = Table.Simulate(5000, 6, 1, (x, random) => Messy.Draw(loss, 0.5 * Table.Signal(x), random));
        var ml = new MLContext(1);
        int reads = 0;
        IDataView data = ml.Data.LoadFromEnumerable(Read());
        AdditiveModelParameters fit = Fit(options => options.MemoryBudgetInMegabytes = 0);

        Assert.InRange(reads, 3, 15);
        Assert.All(fit.Path.OptimalityGaps, gap => Assert.InRange(gap, 0, 1e-4));
        Assert.Equal(Fit(options => options.Route = Route.Residual).Kept(), fit.Kept());

        AdditiveModelParameters Fit(Action<AdditiveTrainerOptions> change)
        {
            AdditiveTrainerOptions options = spikeSlab ? new SpikeSlabOptions { NumberOfSweeps = 100 } : new GamselOptions();
            options.LabelColumnName = loss == "Binary" ? nameof(Example.Flag) : nameof(Example.Label);
            options.Family = loss == "Binary" ? default : RegressionFamily.Poisson;
            change(options);
            IEstimator<ITransformer> trainer = (options, loss) switch
            {
                (SpikeSlabOptions own, "Binary") => ml.BinaryClassification.Trainers.SpikeSlab(own),
                (SpikeSlabOptions own, _) => ml.Regression.Trainers.SpikeSlab(own),
                (_, "Binary") => ml.BinaryClassification.Trainers.Gamsel((GamselOptions)options),
                _ => ml.Regression.Trainers.Gamsel((GamselOptions)options),
            };
            return trainer.Fit(data).GetAdditiveModel();
        }

        IEnumerable<Example> Read()
        {
            reads++;
            foreach ((float[] x, float y) in table.X.Zip(table.Y))
                yield return new Example { Features = x, Label = y, Flag = y > 0 };
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Streamed_classes_share_their_passes(int threads)
    {
        // The first class earns a finer basis, which the others must not get.
        Table table = Table.Simulate(5000, 6, 1, (x, random) =>
            x[1] + random.Normal() > 1 ? 2 + random.Next(2) : x[0] + 3 * Math.Sin(15 * x[0]) + random.Normal() > 0 ? 0 : 1);
        var ml = new MLContext(1);
        int reads = 0;
        IDataView data = ml.Data.LoadFromEnumerable(Read());
        data = ml.Transforms.Conversion.MapValueToKey("Label").Fit(data).Transform(data);
        reads = 0;
        IReadOnlyList<AdditiveModelParameters> streamed = Fit(0);

        // One after another, the four would take over fifty.
        Assert.InRange(reads, 3, 25);
        foreach ((AdditiveModelParameters expected, AdditiveModelParameters actual) in Fit(1024).Zip(streamed))
            Messy.AssertSamePath(expected, actual, table, 0.02);

        IReadOnlyList<AdditiveModelParameters> Fit(int megabytes)
        {
            var options = new GamselOptions { MemoryBudgetInMegabytes = megabytes, NumberOfThreads = threads, NumberOfFolds = 2 };
            options.Tolerance = 1e-6;
            return new MLContext(1).MulticlassClassification.Trainers.Gamsel(options).Fit(data).Model.Classes;
        }

        IEnumerable<Example> Read()
        {
            reads++;
            foreach ((float[] x, float y) in table.X.Zip(table.Y))
                yield return new Example { Features = x, Label = y };
        }
    }

    [Fact]
    public void A_source_that_fails_stops_every_class()
    {
        Table table = Table.Simulate(Rows, 6, 1, (x, random) => Math.Clamp(Math.Round(x[0] + random.Normal()), -1, 1));
        var ml = new MLContext(1);
        int reads = 0;
        IEstimator<ITransformer> pipeline = ml.Transforms.Conversion.MapValueToKey("Label")
            .Append(ml.MulticlassClassification.Trainers.Gamsel(new GamselOptions { MemoryBudgetInMegabytes = 0 }));

        Assert.Throws<IOException>(() => pipeline.Fit(ml.Data.LoadFromEnumerable(Read())));
        Assert.Equal(6, reads);

        IEnumerable<Example> Read()
        {
            if (++reads == 6)
                throw new IOException();
            foreach ((float[] x, float y) in table.X.Zip(table.Y))
                yield return new Example { Features = x, Label = y };
        }
    }

    [Theory]
    [InlineData(1024)]
    [InlineData(0)]
    public void Separated_classes_get_a_finite_model_that_separates_them(int megabytes)
    {
        Table table = Table.Simulate(Rows, 3, 1, (x, _) => x[0] + x[1] > 0 ? 1 : 0) with { IsBinary = true };
        double[] scores = table.Fit(new GamselOptions { MemoryBudgetInMegabytes = megabytes, BasisSize = 4 }).LinkScores(table);

        Assert.All(scores, score => Assert.True(double.IsFinite(score)));
        Assert.InRange(scores.Zip(table.Y, (score, y) => score > 0 == y > 0 ? 0 : 1).Average(), 0, 0.01);
    }

    [Fact]
    public void Noise_stays_out_although_the_folds_share_their_start()
    {
        int kept = Enumerable.Range(1, 3).Sum(seed =>
            Table.Classification(Rows, 33, seed).Fit(new GamselOptions { BasisSize = 6 }).Kept()[3..].Count(isKept => isKept));
        Assert.InRange(kept, 0, 2);
    }

    private static GamselOptions Options(string loss, Action<GamselOptions> change = null)
    {
        var options = new GamselOptions
        {
            Family = loss == Messy.Binary ? default : Enum.Parse<RegressionFamily>(loss),
            HuberDelta = loss == "Huber" ? 0.5 : null,
            BasisSize = 6,
            NumberOfFolds = 3,
            Features = [new() { Index = 5, Categorical = true }],
        };
        change?.Invoke(options);
        return options;
    }

    private sealed class Example
    {
        [VectorType(6)]
        public float[] Features { get; set; }

        public float Label { get; set; }

        public bool Flag { get; set; }
    }
}
