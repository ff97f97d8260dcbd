using Microsoft.ML.Gamsel.Reports;

namespace Microsoft.ML.Gamsel.IntegrationTests.Reports;

/// <summary>Models that are hard to draw, each fitted once.</summary>
internal static class Cases
{
    public const string Script = "<script>alert(1)</script>";

    private static readonly Lazy<Dictionary<string, ModelReport>> Fitted = new(() => new()
    {
        ["concrete"] = new(Table.Concrete.Fit()),
        ["spambase"] = new(
            Table.Spambase.Fit(new GamselOptions { NumberOfFolds = 0, PathLength = 15, MinimumLambdaRatio = 0.02, BasisSize = 5 })),
        ["categories"] = Customers(rows: 1500, towns: 40),
        ["codes"] = new(Codes.Fit()),
        ["levels"] = Customers(rows: 30_000, towns: 10_000),
        ["bands"] = Customers(rows: 600, towns: 12, resamples: 20),
        ["empty"] = new((Table.Regression(50, 5, 1) with { Y = new float[50] }).Fit()),
        ["wide"] = new(
            Table.Regression(200, 5000, 2)
                .Fit(new GamselOptions { NumberOfFolds = 0, PathLength = 15, MinimumLambdaRatio = 0.1, BasisSize = 4 })),
        ["names"] = new(OddNames.Fit(new GamselOptions { Criterion = SelectionCriterion.Bic })) { Title = Script + new string('W', 200) },
        ["pairs"] = new(PairModels.Mixed.Load()),
        ["many-pairs"] = new(PairCases.Fifty.Load()),
        ["groups"] = new(PairCases.Groups(100_000).Load()),
        ["sharp"] = new(ShapeCases.Sharp.Load()),
        ["dates"] = new(PairCases.Dates.Load()),
        ["fitted-pairs"] = new(PairCases.Resampled),
        ["one-step"] = new(Table.Regression(200, 4, 3).Fit(new GamselOptions { Lambda = 0, Family = RegressionFamily.Huber })),
    });

    public static Dictionary<string, ModelReport> Reports => Fitted.Value;

    /// <summary>A line with an effect of its own at 0, at two far codes and where it is missing.</summary>
    public static Table Codes { get; } = LoneFeature.Draw(
        600,
        1,
        random => random.Next(8) switch { 0 => -99_999_999, 1 => 999, 2 => double.NaN, 3 or 4 => 0, _ => 100 * random.NextDouble() },
        (x, random) => (x is > 0 and <= 100 ? 0.02 * x : 3) + 0.2 * random.Normal());

    /// <summary>Names that are markup, long or not Latin, on features and a label of extreme scales.</summary>
    public static Table OddNames { get; } = Table.Simulate(400, 10, 4, (x, random) =>
        1e9 * (x.Sum(value => value + Math.Sin(2 * value)) + random.Normal()))
        .WithColumn(1, (x, _) => 1.7e9f + 1e4f * x)
        .WithColumn(2, (x, _) => 1e-20f * x)
        .WithColumn(3, (x, _) => 1e30f * x)
        .WithColumn(4, (x, _) => -MathF.Exp(4 * x))
        .WithColumn(5, (x, _) => 1000 + MathF.Sinh(4 * x) / 10)
        .WithColumn(6, (x, i) => i % 4 == 0 ? float.NaN : 1e6f * x)
        .WithColumn(8, (_, _) => float.NaN)
        .WithColumn(9, (_, _) => 7) with
    {
        Names = [
            Script,
            "seconds_since_1970_at_the_time_of_the_customers_first_order_in_the_web_shop",
            "a_{b}^{c} & \"d\" ]]>",
            new string('W', 300),
            "月間平均降水量と年間平均気温の比率を表す指標の長い名前",
            "Среднемесячная температура воздуха 🌡🌡🌡",
            "</svg><img src=x onerror=alert(1)>",
            "tab\tand\0nul\ud800",
            "all missing",
            "constant"],
    };

    /// <summary>Categories, a heavy tail, missing values, a line and noise.</summary>
    private static ModelReport Customers(int rows, int towns, int resamples = 0)
    {
        var (ml, random) = (new MLContext(1), new Random(5));
        string[] plans = ["basic", "family", Script, "enterprise with a very long name and priority support"];
        IDataView data = ml.Data.LoadFromEnumerable(Enumerable.Range(0, rows).Select(i =>
        {
            (int plan, int town) = (random.Next(4), i % towns);
            (double income, double age, double tenure) = (Math.Exp(10 + 1.5 * random.Normal()), 18 + 60 * random.NextDouble(), 10 * random.NextDouble());
            bool hasAge = random.Next(6) > 0;
            double label = 0.7 * plan + 1.5 * Math.Sin(town) + 0.8 * Math.Log(income + 5000) + (hasAge ? Math.Sin(age / 10) : 1.5)
                - 0.2 * tenure + 0.5 * random.Normal();
            return new Customer(
                (float)label,
                plans[plan],
                $"town {town}",
                (float)income,
                hasAge ? (float)age : float.NaN,
                (float)tenure,
                random.NextSingle(),
                i % 7 == 0 ? float.NaN : i % 3);
        }).ToList());
        var features = ml.Transforms.Categorical.OneHotEncoding([new("Plan"), new("Town")])
            .Append(ml.Transforms.Concatenate("Features", "Plan", "Town", "Income", "Age", "Tenure", "Noise", "Channel"));
        var options = new GamselOptions
        {
            BasisSize = 8,
            PathLength = 25,
            NumberOfFolds = 3,
            AdaptivePower = towns > 100 ? 0 : null,
            Features = [new() { Name = "Channel", Categorical = true }],
        };
        (GamselTrainer trainer, data) = (ml.Regression.Trainers.Gamsel(options), features.Fit(data).Transform(data));
        return resamples > 0 ? new(trainer.Resample(data, resamples)) : new(trainer.Fit(data).Model);
    }

    private sealed record Customer(
        float Label,
        string Plan,
        string Town,
        float Income,
        float Age,
        float Tenure,
        float Noise,
        float Channel);
}
