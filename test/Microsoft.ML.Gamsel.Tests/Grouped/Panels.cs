namespace Microsoft.ML.Gamsel.Tests.Grouped;

/// <summary>Tables whose first feature is the number of a group.</summary>
internal static class Panels
{
    /// <summary>
    /// The features are the group g, x and w that vary freely, and then some that are constant within groups, u0 first.
    /// The label is drawn from a row and its group's normal effect. Those have a variance of exactly 1.
    /// </summary>
    public static Table Simulate(int groups, int size, int seed, Func<float[], double, Random, double> label, int constant = 1)
    {
        var random = new Random(seed);
        double[] effects = [.. Enumerable.Range(0, groups).Select(_ => random.Normal())];
        double spread = MathNet.Numerics.Statistics.Statistics.StandardDeviation(effects);
        float[][] own = [.. effects.Select(_ => Enumerable.Range(0, constant).Select(_ => Uniform()).ToArray())];
        float[][] x =
            [.. Enumerable.Range(0, groups * size).Select(i => (float[])[i % groups, Uniform(), Uniform(), .. own[i % groups]])];
        return new Table(x, [.. x.Select(row => (float)label(row, effects[(int)row[0]] / spread, random))])
        {
            Names = ["g", "x", "w", .. Enumerable.Range(0, constant).Select(k => $"u{k}")],
        };

        float Uniform() => (float)(4 * random.NextDouble() - 2);
    }

    /// <summary>The option for intercepts, and any slopes.</summary>
    public static List<FeatureOptions> Random(params string[] slopes) =>
        [new() { Name = "g", RandomIntercept = true, RandomSlopes = slopes }];

    public static double Spread(this AdditiveModelParameters model) => model.Term("g").RandomStandardDeviation.Value;
}
