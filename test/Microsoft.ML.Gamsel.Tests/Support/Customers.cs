using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Support;

/// <summary>A row of a business table, with a label of each kind.</summary>
internal sealed record Customer
{
    public float Age { get; set; }

    public float Income { get; set; }

    public float Noise { get; set; }

    public string City { get; set; }

    public string Plan { get; set; }

    public float Label { get; set; }

    public bool Bought { get; set; }

    public string Tier { get; set; }
}

/// <summary>Customers whose label is a bowl in Age, a line in Income, which is sometimes missing, and an effect of City. Noise and Plan do nothing.</summary>
internal static class Customers
{
    public const double MissingIncomeEffect = 2;

    public static readonly string[] Columns = ["Age", "City", "Income", "Noise", "Plan"];

    public static readonly Dictionary<string, double> CityEffects = new()
    {
        ["Oslo"] = -2,
        ["St. Gallen"] = 0,
        ["Lima"] = 0.5,
        ["Pune"] = 1.5,
    };

    public static Customer[] Simulate(int rows, int seed = 1)
    {
        var random = new Random(seed);
        string[] cities = [.. CityEffects.Keys];
        return [.. Enumerable.Range(0, rows).Select(_ =>
        {
            var row = new Customer
            {
                Age = 20 + 50 * random.NextSingle(),
                Income = random.NextDouble() < 0.15 ? float.NaN : 100 * random.NextSingle(),
                Noise = (float)random.Normal(),
                City = cities[random.Next(cities.Length)],
                Plan = "plan" + random.Next(4),
            };
            row.Label = (float)(
                Math.Pow((row.Age - 45) / 12.5, 2) - 1.5 + (float.IsNaN(row.Income) ? MissingIncomeEffect : (row.Income - 50) / 25)
                    + CityEffects[row.City] + 0.5 * random.Normal());
            (row.Bought, row.Tier) = (row.Label + random.Normal() > 0, (row.Label + random.Normal()) switch { < -1 => "low", < 1 => "middle", _ => "high" });
            return row;
        })];
    }

    /// <summary>One-hot encodes the text, and makes the column Features.</summary>
    public static IEstimator<ITransformer> Featurize(MLContext ml) =>
        ml.Transforms.Categorical.OneHotEncoding([new("City"), new("Plan")]).Append(ml.Transforms.Concatenate("Features", Columns));

    /// <summary>The customers with the column Features.</summary>
    public static IDataView Featurized(MLContext ml, int rows, int seed = 1)
    {
        IDataView data = ml.Data.LoadFromEnumerable(Simulate(rows, seed));
        return Featurize(ml).Fit(ml.Data.LoadFromEnumerable(Simulate(100))).Transform(data);
    }

    public static double[] Column(this ITransformer model, IDataView data, string name = "Score") =>
        [.. model.Transform(data).GetColumn<float>(name).Select(value => (double)value)];

    public static ShapeFunction Term(this AdditiveModelParameters model, string name) => model.Terms.Single(term => term.Name == name);

    public static string[] SlotNames(this DataViewSchema.Column column)
    {
        VBuffer<ReadOnlyMemory<char>> names = default;
        column.GetSlotNames(ref names);
        return [.. names.DenseValues().Select(name => name.ToString())];
    }
}
