namespace Microsoft.ML.Gamsel.Tests.Pairs;

internal static class PairTables
{
    /// <summary>A line in a, and the product of c and d, which have no effect alone. b is noise.</summary>
    public static double Signal(float[] x) => x[0] + x[2] * x[3] / 2;

    public static Table Product(int rows, int seed, Func<double, Random, double> observe = null) =>
        Table.Simulate(rows, 4, seed, (x, random) => observe?.Invoke(Signal(x), random) ?? Signal(x) + 0.5 * random.Normal())
            with
        { Names = ["a", "b", "c", "d"] };

    /// <summary>Normal features that share one factor, held to [-2.5, 2.5].</summary>
    public static Table Correlated(int rows, int features, int seed, double correlation, Func<float[], Random, double> label)
    {
        var random = new Random(seed);
        float[][] x = [.. Enumerable.Range(0, rows).Select(_ => Row(random.Normal()))];
        return new Table(x, [.. x.Select(row => (float)label(row, random))]);

        float[] Row(double shared) => [.. Enumerable.Range(0, features).Select(_ =>
            (float)Math.Clamp(Math.Sqrt(correlation) * shared + Math.Sqrt(1 - correlation) * random.Normal(), -2.5, 2.5))];
    }

    public static string[] PairNames(this AdditiveModelParameters model) =>
        [.. model.Pairs.Select(pair => $"{pair.First.Name}:{pair.Second.Name}")];
}
