using System.Text.Json;
using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Saving;

/// <summary>
/// Model files of format 1, which every later version must load, with the scores that they gave when they were written. To
/// write the files of a new format, run the tests with GAMSEL_WRITE_MODELS set to a new folder.
/// </summary>
internal static class SavedFiles
{
    public static string[] Names { get; } = ["regression", "binary", "offset", "multiclass", "basis"];

    public static string Folder { get; } = Environment.GetEnvironmentVariable("GAMSEL_WRITE_MODELS") is { } folder
        ? Write(folder)
        : Path.Combine(AppContext.BaseDirectory, "Reference", "format1");

    /// <summary>Rows that training did not see: some beyond its range, and some of a new colour.</summary>
    public static IDataView NewRows(MLContext ml) => Rows(ml, count: 30, seed: 2, reach: 1.5, colours: 4);

    public static byte[] Zip(string name) => File.ReadAllBytes(Path.Combine(Folder, name + ".zip"));

    public static string Json(string name) => File.ReadAllText(Path.Combine(Folder, name + ".json"));

    public static float[] Expected(string name) =>
        JsonSerializer.Deserialize<Dictionary<string, float[]>>(File.ReadAllText(Path.Combine(Folder, "scores.json")))[name];

    public static ITransformer Load(byte[] zip) => new MLContext(1).Model.Load(new MemoryStream(zip), out _);

    /// <summary>The Score column of the new rows, row after row.</summary>
    public static float[] Scores(ITransformer model)
    {
        IDataView scored = model.Transform(NewRows(new MLContext(1)));
        return scored.Schema["Score"].Type is VectorDataViewType
            ? [.. scored.GetColumn<float[]>("Score").SelectMany(row => row)]
            : [.. scored.GetColumn<float>("Score")];
    }

    /// <summary>The feature vectors and offsets of the new rows.</summary>
    public static (float[] Features, float Offset)[] Inputs(string name)
    {
        IDataView scored = Load(Zip(name)).Transform(NewRows(new MLContext(1)));
        IEnumerable<float> offsets = scored.GetColumn<float>("Offset").Select(offset => name == "offset" ? offset : 0);
        return [.. scored.GetColumn<float[]>("Features").Zip(offsets)];
    }

    public static ITransformer Train(string name, out DataViewSchema schema)
    {
        var ml = new MLContext(1);
        IDataView data = Rows(ml, count: 600, seed: 1, reach: 1, colours: 3);
        var options = new GamselOptions
        {
            BasisSize = 5,
            PathLength = 5,
            MinimumLambdaRatio = 0.01,
            AdaptivePower = 0,
            NumberOfFolds = 3,
            Features =
            [
                new() { Name = "Wave", Extrapolation = Extrapolation.Flat },
                new() { Name = "Line", AtMostLinear = true },
            ],
            FeatureColumnName = name == "basis" ? "Expanded" : "Features",
            LabelColumnName = name switch { "binary" => "IsHigh", "offset" => "Count", "multiclass" => "Size", _ => "Amount" },
        };
        if (name == "offset")
        {
            options.Family = RegressionFamily.Poisson;
            options.OffsetColumnName = "Offset";
        }

        IEstimator<ITransformer> trainer = name switch
        {
            "binary" => ml.BinaryClassification.Trainers.Gamsel(options),
            "multiclass" => ml.Transforms.Conversion.MapValueToKey("Size")
                .Append(ml.MulticlassClassification.Trainers.Gamsel(options)),
            "basis" => ml.Transforms.SplineBasis("Expanded", "Features", options)
                .Append(ml.Regression.Trainers.Gamsel(options)),
            _ => ml.Regression.Trainers.Gamsel(options),
        };
        schema = data.Schema;
        return ml.Transforms.Categorical.OneHotEncoding("Colour")
            .Append(ml.Transforms.Concatenate("Features", "Line", "Colour", "Wave", "Tail", "Noise"))
            .Append(trainer)
            .Fit(data);
    }

    private static string Write(string folder)
    {
        Directory.CreateDirectory(folder);
        var scores = new Dictionary<string, float[]>();
        foreach (string name in Names)
        {
            ITransformer model = Train(name, out DataViewSchema schema);
            new MLContext(1).Model.Save(model, schema, Path.Combine(folder, name + ".zip"));
            if (name != "multiclass")
                model.GetAdditiveModel().SaveJson(Path.Combine(folder, name + ".json"));
            scores[name] = Scores(model);
        }

        File.WriteAllText(Path.Combine(folder, "scores.json"), JsonSerializer.Serialize(scores));
        return folder;
    }

    private static IDataView Rows(MLContext ml, int count, int seed, double reach, int colours)
    {
        var random = new Random(seed);
        return ml.Data.LoadFromEnumerable(Enumerable.Range(0, count).Select(i =>
        {
            float line = Next();
            float wave = i % 5 == 0 ? float.NaN : Next();
            float tail = Next();
            int colour = random.Next(colours);
            double signal = line + (float.IsNaN(wave) ? 1 : 1.5 * Math.Sin(2 * wave)) + tail + colour - 1;
            double amount = signal + Next() / 2;
            float offset = Next() / 4;
            return new Row(
                Line: line,
                Colour: ((string[])["red", "green", "blue", "black"])[colour],
                Wave: wave,
                Tail: (float)Math.Exp(3 * tail),
                Noise: Next(),
                Offset: offset,
                Amount: (float)amount,
                IsHigh: amount > 0,
                Count: (float)Math.Round(Math.Exp(1 + amount / 3 + offset)),
                Size: amount switch { < -1 => "small", < 1 => "medium", _ => "large" });
        }).ToList());

        float Next() => (float)(reach * (4 * random.NextDouble() - 2));
    }

    private sealed record Row(
        float Line,
        string Colour,
        float Wave,
        float Tail,
        float Noise,
        float Offset,
        float Amount,
        bool IsHigh,
        float Count,
        string Size);
}
