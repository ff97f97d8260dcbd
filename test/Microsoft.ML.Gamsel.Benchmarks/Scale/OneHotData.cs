using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Scale;

/// <summary>A category of 10,000 levels, of which every hundredth moves the label, beside five numeric features.</summary>
internal static class OneHotData
{
    private const int Levels = 10_000;
    private const int Numbers = 5;

    /// <summary>ML.NET's own encoding, whose annotations make the levels one term.</summary>
    public static IDataView Block(int rows, Action passStarted)
    {
        var ml = new MLContext();
        IDataView data = ml.Data.LoadFromEnumerable(Generate(rows, passStarted));
        return ml.Transforms.Conversion.MapKeyToVector(nameof(Row.Level))
            .Append(ml.Transforms.Concatenate("Features", nameof(Row.Values), nameof(Row.Level)))
            .Fit(data)
            .Transform(data);
    }

    /// <summary>The same sparse vectors without annotations, so that each level is a feature.</summary>
    public static IDataView Indicators(int rows, Action passStarted) => Example.Load(
        Generate(rows, passStarted).Select(row => new Example<float, VBuffer<float>>
        {
            Label = row.Label,
            Features = new VBuffer<float>(
                Numbers + Levels, Numbers + 1, [.. row.Values, 1], [.. Enumerable.Range(0, Numbers), Numbers + (int)row.Level - 1]),
        }),
        Numbers + Levels);

    private static IEnumerable<Row> Generate(int rows, Action passStarted)
    {
        passStarted();
        var draws = new Draws("one-hot");
        var row = new Row();
        for (int i = 0; i < rows; i++)
        {
            draws.FillUniform(row.Values);
            row.Level = (uint)draws.Below(Levels) + 1;
            row.Label = row.Values[0] + 1.5f * MathF.Sin(2 * row.Values[1]) + (row.Level % 100 == 0 ? 3 : 0) + (float)draws.Normal();
            yield return row;
        }
    }

    private sealed class Row
    {
        public float Label { get; set; }

        [VectorType(Numbers)]
        public float[] Values { get; set; } = new float[Numbers];

        /// <summary>Keys count from 1.</summary>
        [KeyType(Levels)]
        public uint Level { get; set; }
    }
}
