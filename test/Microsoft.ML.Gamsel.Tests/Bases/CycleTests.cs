using System.Text.Json;
using CsCheck;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Methods.Pairs;
using Microsoft.ML.Gamsel.Methods.Spam.Smoothers;
using Microsoft.ML.Gamsel.Plans;
using Microsoft.ML.Gamsel.Scoring;

namespace Microsoft.ML.Gamsel.Tests.Bases;

public class CycleTests
{
    private const double Day = 24;

    private static readonly double[] Grid = [.. Enumerable.Range(0, 48).Select(k => k / 2.0)];

    public static TheoryData<string> Trainers => ["Gamsel", "Paper", "SpikeSlab", "Pam", .. Enum.GetNames<SpamPenalty>()];

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Space_and_penalty_are_those_of_mgcv(int which)
    {
        Mgcv mgcv = Mgcv.Load(which);
        var own = new FeatureOptions { Index = 0, Period = Day, Knots = mgcv.Knots, DegreesOfFreedom = 99 };
        AdditiveModelParameters model = mgcv.Table.Fit(new GamselOptions { Lambda = 0, Tolerance = 1e-10, Features = [own] });
        CurveBasis basis = BasisOn(mgcv.Knots, mgcv.X);

        Fitting.AssertClose(mgcv.Plain, Grid.Select(x => model.At(x)), 1e-4);
        Assert.Equal(mgcv.Roughness.Length, basis.Size);
        Assert.All(mgcv.Roughness.Zip(basis.Roughness), pair => Assert.Equal(1, pair.Second / pair.First, 1e-5));
    }

    [Theory]
    [MemberData(nameof(Trainers))]
    public void Every_trainer_smooths_a_cycle_about_as_mgcv_does(string trainer)
    {
        foreach (Mgcv mgcv in new[] { Mgcv.Load(0), Mgcv.Load(1) })
        {
            // A series that nothing smooths needs the size for the third harmonic.
            int? size = trainer is "GroupLasso" or "Scad" or "Mcp" ? 10 : null;
            AdditiveModelParameters model = Fit(mgcv.Table, trainer, new() { Index = 0, Period = Day, BasisSize = size });
            int[] covered = [.. Enumerable.Range(0, Grid.Length).Where(k => Grid[k] >= mgcv.X.Min() && Grid[k] <= mgcv.X.Max())];

            // mgcv's own standard error is about 0.05.
            Assert.InRange(Math.Sqrt(covered.Average(k => Math.Pow(model.At(Grid[k]) - mgcv.Reml[k], 2))), 0, 0.04);
            Assert.Equal(model.At(5.25), model.At(5.25 - 3 * Day), 1e-9);
            for (int step = 0; step < model.Path.Lambdas.Count; step++)
                Assert.NotEqual(TermStatus.Linear, model.Path.At(step).Terms[0].Status);
        }
    }

    [Fact]
    public void Functions_are_orthonormal_and_join_smoothly_at_the_seam() =>
        Gen.Select(Gen.Int[2, 30], Gen.Double[0.2, 1], Gen.Double[-3, 4], Gen.Int[0, 999]).Check(20, sample =>
        {
            (int size, double covered, double logPeriod, int seed) = sample;
            var random = new Random(seed);
            double period = Math.Pow(10, logPeriod);
            double start = random.NextDouble();
            double[] x = [.. Enumerable.Range(0, 300).Select(_ => (start + covered * random.NextDouble()) % 1 * period)];
            CurveBasis basis = BasisOn([0, .. x.Order().Where((_, i) => i % (300 / size) == 4).Take(size), period], x);
            double[] breaks = basis.Pieces.Breaks;
            double h = period - breaks[^2];

            Assert.InRange(basis.Size, 2, size);
            for (int k = 0; k < basis.Size; k++)
            {
                double[] f = basis.Function(k).ToArray();
                double[] first = f[4..8];
                double[] last = f[(4 * breaks.Length - 4)..];
                double tolerance = 1e-7 * Math.Sqrt(basis.Roughness[k]);
                Assert.Equal(first[0], last[0] + h * (last[1] + h * (last[2] + h * last[3])), tolerance);
                Assert.Equal(period * first[1], period * (last[1] + h * (2 * last[2] + 3 * h * last[3])), 10 * tolerance);
                Assert.Equal(period * period * first[2], period * period * (last[2] + 3 * h * last[3]), 100 * tolerance);
                Assert.Equal(0, x.Average(at => basis.Pieces.Evaluate(f, at)), 1e-6);
                Assert.Equal(1, x.Average(at => Math.Pow(basis.Pieces.Evaluate(f, at), 2)), 1e-3);
            }
        });

    [Fact]
    public void Only_remainders_count_whether_rows_are_held_streamed_or_sparse()
    {
        var random = new Random(3);
        Table hours = LoneFeature.Draw(
            1500, 1, r => r.Next(4) > 0 ? 0 : r.Next(20) == 0 ? double.NaN : r.Next(96) / 4.0, (x, r) => Wave(x) + r.Normal());
        Table turns = hours.WithColumn(0, (x, _) => x == 0 ? 0 : x + (float)Day * random.Next(-9, 9));
        AdditiveModelParameters model = hours.Fit(Options(1024));
        double[] expected = [.. Grid.Select(x => model.At(x))];

        Assert.Equal(TermStatus.Nonlinear, model.Terms[0].Status);
        Assert.Equal(0, hours.X.Average(x => model.Terms[0].Evaluate(x[0])), 1e-6);
        Fitting.AssertClose(expected, Curve(turns.Fit(Options(1024))), 1e-6);
        Fitting.AssertClose(expected, Curve((turns with { IsSparse = true }).Fit(Options(0))), 1e-3);
        Fitting.AssertClose(model.LinkScores(hours), turns.Train(Options(1024)).Scores(turns).Select(x => (double)x), 1e-5);

        static GamselOptions Options(int budget) =>
            new() { MemoryBudgetInMegabytes = budget, Features = [new() { Index = 0, Period = Day }] };

        static IEnumerable<double> Curve(AdditiveModelParameters fit) => Grid.Select(x => fit.At(x));
    }

    [Fact]
    public void Hours_that_differ_earn_a_column_each_and_a_useless_cycle_is_zero()
    {
        var random = new Random(5);
        double[] effects = [.. Enumerable.Range(0, 24).Select(_ => random.Normal())];
        float[][] x = [.. Enumerable.Range(0, 5000).Select(_ => new float[] { random.Next(1, 25), random.Next(7) })];
        var table = new Table(x, [.. x.Select(row => (float)(effects[(int)row[0] % 24] + 0.3 * random.Normal()))]);
        AdditiveModelParameters model =
            table.Fit(new GamselOptions { Features = [new() { Index = 0, Period = Day }, new() { Index = 1, Period = 7 }] });

        Assert.Equal([TermStatus.Nonlinear, TermStatus.Zero], model.Statuses());
        Assert.Equal(model.Terms[0].InclusionProbability, model.Terms[0].CurveProbability);
        Assert.All(effects.Index(), hour => Assert.Equal(hour.Item, model.At(hour.Index), 0.1));
    }

    [Fact]
    public void A_classifier_finds_a_cycle()
    {
        Table table = LoneFeature.Draw(
            3000, 2, r => 100 * r.NextDouble(), (x, r) => r.NextDouble() < 1 / (1 + Math.Exp(-Wave(x))) ? 1 : 0);
        AdditiveModelParameters model =
            (table with { IsBinary = true }).Fit(new GamselOptions { Features = [new() { Index = 0, Period = Day }] });

        Assert.All(Grid, x => Assert.Equal(Wave(x), model.At(x), 0.3));
    }

    [Fact]
    public void A_part_of_a_date_is_a_cycle_unless_a_setting_stands_against_it()
    {
        var hour = new FeatureSlots("hour", 0, Source: new FeatureSource("When", SourceKind.HourOfDay));
        BasisSettings shared = new BasisOptions().Settings;
        FeatureOptions[] against =
        [
            new() { Period = double.PositiveInfinity },
            new() { Categorical = true },
            new() { AtMostLinear = true },
            new() { Monotonicity = Monotonicity.Increasing },
            new() { Basis = BasisKind.Step },
        ];

        Assert.Equal(Day, Cycles.PeriodOf(new FeatureOptions(), hour, shared));
        Assert.Equal(12, Cycles.PeriodOf(new FeatureOptions { Period = 12 }, hour, shared));
        Assert.Null(Cycles.PeriodOf(new FeatureOptions(), hour, shared with { BasisSize = 1 }));
        Assert.All(against, own => Assert.Null(Cycles.PeriodOf(own, hour, shared)));
    }

    [Fact]
    public void What_cannot_be_cyclic_is_refused()
    {
        var ml = new MLContext(1);
        Table table = Table.Regression(60, 3, 1);
        IDataView expanded = ml.Transforms.SplineBasis("Features").Fit(table.View(ml)).Transform(table.View(ml));
        FeatureOptions[] cycle = [new() { Index = 0, Period = 2 }];
        Action[] fits =
        [
            .. new Action<FeatureOptions>[]
            {
                own => own.Period = 0,
                own => own.Period = double.NaN,
                own => own.Categorical = true,
                own => own.AtMostLinear = true,
                own => own.Monotonicity = Monotonicity.Decreasing,
                own => own.Basis = BasisKind.Polynomial,
                own => own.Knots = [1, 5],
            }.Select(change => (Action)(() =>
            {
                FeatureOptions own = cycle[0].Copy();
                change(own);
                table.Fit(new GamselOptions { Features = [own] });
            })),
            () => table.Fit(new GamselOptions { BasisSize = 1, Features = cycle }),
            () => ml.Regression.Trainers.Spam(new SpamOptions { Smoother = SmootherKind.Kernel, Features = cycle }),
            () => ml.Transforms.SplineBasis("Features", options: new BasisOptions { Features = cycle }),
            () => ml.Regression.Trainers.Gamsel(new GamselOptions { Features = cycle }).Fit(expanded),
        ];

        Assert.All(fits, fit => Assert.Matches("[Pp]eriod", Assert.ThrowsAny<ArgumentException>(fit).Message));
    }

    private static double Wave(double hour) => double.IsNaN(hour) ? 1 : 1.5 * Math.Sin(2 * Math.PI * hour / Day + 2);

    private static CurveBasis BasisOn(double[] knots, double[] x)
    {
        var pieces = new Pieces(knots, 3, 0);
        var moments = new PieceMoments(pieces);
        Array.ForEach(x, value => moments.Add(value, 1));
        return PeriodicSpline.Build(pieces, moments, knots.Length - 2);
    }

    private static AdditiveModelParameters Fit(Table table, string trainer, FeatureOptions own)
    {
        var ml = new MLContext(1);
        RegressionCatalog.RegressionTrainers trainers = ml.Regression.Trainers;
        IEstimator<ITransformer> estimator = trainer switch
        {
            "Gamsel" => trainers.Gamsel(new GamselOptions { Features = [own] }),
            "Paper" => trainers.Gamsel(new GamselOptions { AdaptivePower = 0, Features = [own] }),
            "SpikeSlab" => trainers.SpikeSlab(new SpikeSlabOptions { Features = [own] }),
            "Pam" => trainers.Pam(new PamOptions { Features = [own] }),
            _ => trainers.Spam(new SpamOptions { Penalty = Enum.Parse<SpamPenalty>(trainer), Features = [own] }),
        };
        return estimator.Fit(table.View(ml)).GetAdditiveModel();
    }

    private sealed record Mgcv(double[] X, float[] Y, double[] Knots, double[] Plain, double[] Roughness, double[] Reml)
    {
        public Table Table => new([.. X.Select(x => new[] { (float)x })], Y);

        public static Mgcv Load(int which)
        {
            string path = Path.Combine(AppContext.BaseDirectory, "Reference", "mgcv-cycles.json");
            using JsonDocument file = JsonDocument.Parse(File.ReadAllText(path));
            return file.RootElement.GetProperty("tables")[which].Deserialize<Mgcv>(JsonSerializerOptions.Web);
        }
    }
}
