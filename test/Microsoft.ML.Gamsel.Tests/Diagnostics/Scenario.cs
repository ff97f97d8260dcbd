using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Diagnostics;

/// <summary>What the tests of warnings share.</summary>
internal static class Scenario
{
    public static IEnumerable<int> Seeds => Enumerable.Range(1, 20);

    /// <summary>A short single stage, for checks that do not depend on how the model is chosen.</summary>
    public static GamselOptions Quick => new() { AdaptivePower = 0, PathLength = 12, BasisSize = 6, NumberOfThreads = 1 };

    public static Table Draw(int rows, int features, int seed, Func<float[], Random, double> label)
    {
        var random = new Random(seed);
        float[][] x = [.. Enumerable.Range(0, rows).Select(_ => Normals(random, features))];
        return new Table(x, [.. x.Select(row => (float)label(row, random))]);
    }

    public static float[] Normals(Random random, int count) => [.. Enumerable.Range(0, count).Select(_ => (float)random.Normal())];

    public static Table Above(this Table table, double threshold) =>
        table with { Y = [.. table.Y.Select(y => y > threshold ? 1f : 0)], IsBinary = true };

    public static Table Repeat(this Table table, Func<int, int> times) =>
        table.Take(Enumerable.Range(0, table.Rows).SelectMany(i => Enumerable.Repeat(i, times(i))));

    public static Table SortBy(this Table table, Func<int, float> key) => table.Take(Enumerable.Range(0, table.Rows).OrderBy(key));

    public static bool Warns(this AdditiveModelParameters fit, string words) => fit.Warnings.Any(warning => warning.Contains(words));

    /// <summary>Fits with each row's group, which travels in the Offset column.</summary>
    public static AdditiveModelParameters FitGrouped(this Table table, Func<int, int> group, GamselOptions options)
    {
        var ml = new MLContext(1);
        options.RowGroupColumnName = "Offset";
        IDataView data = (table with { Offsets = [.. table.Y.Select((_, i) => (float)group(i))] }).View(ml);
        return table.IsBinary
            ? ml.BinaryClassification.Trainers.Gamsel(options).Fit(data).GetAdditiveModel()
            : ml.Regression.Trainers.Gamsel(options).Fit(data).GetAdditiveModel();
    }
}
