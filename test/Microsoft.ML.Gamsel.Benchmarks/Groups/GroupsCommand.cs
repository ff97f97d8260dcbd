using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Groups;

/// <summary>Measures default fits with random effects on many groups: their cost, their file, and what they estimate.</summary>
internal static class GroupsCommand
{
    private const double InterceptSpread = 1;
    private const double SlopeSpread = 0.5;
    private const double Slope = 0.5;

    private static readonly string[] Cases = ["intercepts", "slopes", "binary", "binary-slopes"];

    public static string Usage => $"""
        groups [case...]          Default fits with random effects, beside the fit that leaves the group out.
            Cases: {string.Join(", ", Cases)}
            --groups N            Default: 100000.
            --size N              Rows in a group. Default: 5.
            --features N          Besides the group, and at least 3. Default: 10.
        """;

    public static void Run(string[] words)
    {
        var arguments = new Arguments(words, "--groups", "--size", "--features");
        int groups = arguments.Count("--groups") ?? 100_000;
        int size = arguments.Count("--size") ?? 5;
        int features = Math.Max(arguments.Count("--features") ?? 10, 3);
        Console.WriteLine($"One thread. {Machine.Description}");
        Markdown.Paragraph(
            $"{groups} groups of {size} rows, with {features} features. The true standard deviations are {InterceptSpread} and "
            + $"{SlopeSpread}, and the true slope is {Slope}.");
        Markdown.Header("Case", "Processor seconds", "Without the group", "JSON, MB", "Intercepts' SD", "Slopes' SD", "Slope");
        foreach (string name in arguments.Choose(Cases, name => name))
            Measure(name, groups, size, features);
    }

    private static void Measure(string name, int groups, int size, int features)
    {
        bool isBinary = name.StartsWith("binary", StringComparison.Ordinal);
        bool hasSlopes = name.EndsWith("slopes", StringComparison.Ordinal);
        IDataView data = Simulate(groups, size, features, isBinary, hasSlopes);
        (double plain, AdditiveModelParameters without) = Fit(data, isBinary, new FeatureOptions { Index = 0, Exclude = true });
        string[]? slopes = hasSlopes ? [without.Terms[1].Name] : null;
        (double seconds, AdditiveModelParameters model) =
            Fit(data, isBinary, new FeatureOptions { Index = 0, RandomIntercept = true, RandomSlopes = slopes });
        Markdown.Row(
            name,
            Markdown.Significant(seconds, 2),
            Markdown.Significant(plain, 2),
            Markdown.Fixed(model.ToJson().Length / 1e6, 1),
            Markdown.Fixed(model.Terms[0].RandomStandardDeviation),
            Markdown.Fixed(hasSlopes ? model.Pairs[0].RandomStandardDeviation : null),
            Markdown.Fixed(model.Terms[1].Slope));
    }

    private static (double Seconds, AdditiveModelParameters Model) Fit(IDataView data, bool isBinary, FeatureOptions group)
    {
        var ml = new MLContext(1);
        var options = new GamselOptions { NumberOfThreads = 1, Features = [group] };
        IEstimator<ITransformer> trainer =
            isBinary ? ml.BinaryClassification.Trainers.Gamsel(options) : ml.Regression.Trainers.Gamsel(options);
        TimeSpan start = Environment.CpuUsage.TotalTime;
        AdditiveModelParameters model = trainer.Fit(data).GetAdditiveModel();
        return ((Environment.CpuUsage.TotalTime - start).TotalSeconds, model);
    }

    // After the group come a line, a wave, and a bowl that is constant within groups. The rows are in no order.
    private static IDataView Simulate(int groups, int size, int features, bool isBinary, bool hasSlopes)
    {
        var draws = new Draws("groups");
        (double Intercept, double Slope, float Bowl)[] own = [.. Enumerable.Range(0, groups).Select(_ => (
            InterceptSpread * draws.Normal(),
            hasSlopes ? SlopeSpread * draws.Normal() : 0,
            (float)(4 * draws.Uniform() - 2)))];
        (float[] X, double Score)[] rows = Array.ConvertAll(draws.Permutation(groups * size), row =>
        {
            int group = row % groups;
            var x = new float[1 + features];
            draws.FillUniform(x);
            x[0] = group;
            x[3] = own[group].Bowl;
            return (x, own[group].Intercept + (Slope + own[group].Slope) * x[1] + Math.Sin(2 * x[2]) + (x[3] * x[3] - 1) / 2);
        });
        return isBinary ? Load(score => draws.Bernoulli(score) > 0) : Load(score => (float)(score + draws.Normal()));

        IDataView Load<T>(Func<double, T> label) => Example.Load(
            Array.ConvertAll(rows, row => new Example<T, float[]> { Label = label(row.Score), Features = row.X }), 1 + features);
    }
}
