using System.Globalization;
using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Support;

/// <summary>Rows in plain arrays, which tests can both train on and compute with.</summary>
internal sealed record Table(float[][] X, float[] Y)
{
    public float[] Weights { get; init; }

    public float[] Offsets { get; init; }

    public string[] Names { get; init; }

    /// <summary>Whether the Label column is Boolean.</summary>
    public bool IsBinary { get; init; }

    /// <summary>Whether the rows are handed over as sparse vectors.</summary>
    public bool IsSparse { get; init; }

    public int Rows => X.Length;

    public int Features => X[0].Length;

    public static Table Concrete { get; } = Load("concrete.csv");

    public static Table ConcreteAbove35 => Concrete with { Y = [.. Concrete.Y.Select(y => y > 35 ? 1f : 0)], IsBinary = true };

    public static Table Spambase => Load("spambase.csv") with { IsBinary = true };

    /// <summary>Uniform features on [-2, 2], and a label from each row and the same random numbers.</summary>
    public static Table Simulate(int rows, int features, int seed, Func<float[], Random, double> label)
    {
        var random = new Random(seed);
        float[][] x =
        [
            .. Enumerable.Range(0, rows)
            .Select(_ => Enumerable.Range(0, features).Select(_ => (float)(4 * random.NextDouble() - 2)).ToArray()),
        ];
        return new Table(x, [.. x.Select(row => (float)label(row, random))]);
    }

    /// <summary>A line in feature 0, a wave in 1 and a bowl in 2; the others are noise.</summary>
    public static double Signal(float[] x) => x[0] + 1.5 * Math.Sin(2 * x[1]) + x[2] * x[2] - 4.0 / 3;

    public static Table Regression(int rows, int features, int seed, double noise = 1) =>
        Simulate(rows, features, seed, (x, random) => Signal(x) + noise * random.Normal());

    public static Table Classification(int rows, int features, int seed) =>
        Simulate(rows, features, seed, (x, random) =>
            random.NextDouble() < 1 / (1 + Math.Exp(-Signal(x))) ? 1 : 0) with
        { IsBinary = true };

    public double Weight(int row) => Weights?[row] ?? 1;

    public Table WithColumn(int column, Func<float, int, float> value) =>
        this with { X = [.. X.Select((row, i) => row.Select((x, j) => j == column ? value(x, i) : x).ToArray())] };

    public Table Take(IEnumerable<int> rows)
    {
        int[] kept = [.. rows];
        return this with { X = Pick(X), Y = Pick(Y), Weights = Pick(Weights), Offsets = Pick(Offsets) };
        T[] Pick<T>(T[] all) => all is null ? null : [.. kept.Select(i => all[i])];
    }

    /// <summary>The columns Label, Features, Weight and Offset.</summary>
    public IDataView View(MLContext ml) => IsBinary ? View(ml, y => y == 1) : View(ml, y => y);

    private static Table Load(string file)
    {
        string[][] lines = [.. File.ReadLines(Path.Combine(AppContext.BaseDirectory, "Data", file)).Select(line => line.Split(','))];
        float[][] cells = [.. lines.Skip(1).Select(line => line.Select(cell => float.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];
        return new Table([.. cells.Select(row => row[1..^1])], [.. cells.Select(row => row[0])]) { Names = lines[0][1..^1] };
    }

    private IDataView View<T>(MLContext ml, Func<float, T> label)
    {
        SchemaDefinition schema = SchemaDefinition.Create(typeof(Row<T>));
        schema["Features"].ColumnType = new VectorDataViewType(NumberDataViewType.Single, Features);
        if (Names is not null)
        {
            schema["Features"].AddAnnotation(
                "SlotNames",
                new VBuffer<ReadOnlyMemory<char>>(Features, [.. Names.Select(name => name.AsMemory())]),
                new VectorDataViewType(TextDataViewType.Instance, Features));
        }

        return ml.Data.LoadFromEnumerable(
            X.Select((x, i) =>
                new Row<T> { Label = label(Y[i]), Features = Vector(x), Weight = (float)Weight(i), Offset = Offsets?[i] ?? 0 }),
            schema);
    }

    private VBuffer<float> Vector(float[] x)
    {
        int[] set = IsSparse ? [.. Enumerable.Range(0, x.Length).Where(j => x[j] != 0)] : null;
        return set is null ? new VBuffer<float>(x.Length, x) : new VBuffer<float>(x.Length, set.Length, [.. set.Select(j => x[j])], set);
    }

    private sealed class Row<T>
    {
        public T Label { get; set; }

        public VBuffer<float> Features { get; set; }

        public float Weight { get; set; }

        public float Offset { get; set; }
    }
}
