using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Scoring;

namespace Microsoft.ML.Gamsel.Tests.Saving;

/// <summary>
/// The files of format 4 that hold a table's plan, and of the table transform's format 2, with the scores that they gave when
/// they were written. They came from running this class with GAMSEL_WRITE_TABLE2 set to a new folder.
/// </summary>
public class TableFormatTests
{
    // Every member of a plan is in use.
    private static readonly string[] Lines =
    [
        "y;class;offset;group;born;seen;start;price;flag;code",
        .. Enumerable.Range(0, 240).Select(i =>
            $"{i % 7 + i % 40 / 4};{"abc"[i % 3]};0,{i % 5};{202_400_001 + i % 7};{13 + i % 15}/{1 + i % 12}/{40 + i % 50};" +
            $"2024-03-{1 + i % 28:00}T{i % 24:00}:00+09:00;{i % 24}:30;{(i == 3 ? "ask" : $"1.{i % 40:000},50 CHF")};" +
            $"{(i % 9 == 0 ? "" : i % 2)};{((string[])["250.1", "250.10", "V45", ""])[i % 4]}"),
    ];

    private static readonly string Folder = Environment.GetEnvironmentVariable("GAMSEL_WRITE_TABLE2") is { } folder
        ? Write(folder)
        : Path.Combine(AppContext.BaseDirectory, "Reference", "table2");

    [Theory]
    [InlineData("regression")]
    [InlineData("multiclass")]
    public void Every_reader_gives_the_saved_scores(string name)
    {
        float[] saved = JsonSerializer.Deserialize<Dictionary<string, float[]>>(Json("scores"))[name];
        RawRow[] rows = RawRowTests.Rows(Lines[..21], ';');
        IEnumerable<float> raw = name == "regression"
            ? rows.Select(AdditiveModel.FromJson(Json(name)).Score)
            : rows.SelectMany(MulticlassAdditiveModel.FromJson(Json(name)).Score);

        Assert.Equal(saved, raw, (x, y) => Math.Abs(x - y) < 1e-6);
        Assert.Equal(
            saved, Scores(SavedFiles.Load(File.ReadAllBytes(Path.Combine(Folder, name + ".zip")))), (x, y) => Math.Abs(x - y) < 1e-6);
        Assert.Equal(4, (int)JsonNode.Parse(Json(name))["version"]);
    }

    [Theory]
    [InlineData("regression", "table/columns/0", "null")]
    [InlineData("regression", "table/columns/0/levels/0", "null")]
    [InlineData("regression", "table/columns/0/name", "\"other\"")]
    [InlineData("regression", "table/columns/2/spelling/lastShortYear", "5")]
    [InlineData("regression", "table/columns/5/spelling/symbols/0", "\"\"")]
    [InlineData("regression", "table/targets/0/kind", "\"Key\"")]
    [InlineData("multiclass", "kind", "\"One\"")]
    [InlineData("multiclass", "scores", "[]")]
    [InlineData("multiclass", "scores/1", "null")]
    [InlineData("multiclass", "scores/1/model/link", "\"Log\"")]
    public void Parts_that_do_not_fit_are_refused(string name, string path, string value)
    {
        JsonNode file = JsonNode.Parse(Json(name));
        string[] steps = path.Split('/');
        JsonNode parent = steps[..^1].Aggregate(file["content"], (node, step) => int.TryParse(step, out int k) ? node[k] : node[step]);
        _ = int.TryParse(steps[^1], out int last) ? parent[last] = JsonNode.Parse(value) : parent[steps[^1]] = JsonNode.Parse(value);
        file["checksum"] = JsonChecksum.Of(Encoding.UTF8.GetBytes(file["content"].ToJsonString()));

        Assert.Contains(
            "is damaged", Assert.Throws<InvalidDataException>(() => ModelJson.Read(Encoding.UTF8.GetBytes(file.ToJsonString()))).Message);
    }

    private static string Json(string name) => File.ReadAllText(Path.Combine(Folder, name + ".json"));

    private static float[] Scores(ITransformer model)
    {
        IDataView scored = model.Transform(Churn.Load(Lines[..21]));
        return [.. scored.Schema["Score"].Type is VectorDataViewType ? scored.GetColumn<float[]>("Score")
            .SelectMany(row => row) : scored.GetColumn<float>("Score")];
    }

    private static string Write(string folder)
    {
        var ml = new MLContext(1);
        IDataView data = Churn.Load(Lines);
        GamselOptions Options(string label, string offset) => new()
        {
            LabelColumnName = label,
            OffsetColumnName = offset,
            Lambda = 0.001,
            PathLength = 2,
            BasisSize = 3,
            Features = [new() { Name = "group", Categorical = true }],
        };
        ITransformer regression = ml.Transforms.FeaturizeTable().Append(ml.Regression.Trainers.Gamsel(Options("y", "offset"))).Fit(data);
        ITransformer multiclass = ml.Transforms.FeaturizeTable("y", "offset", "born", "seen")
            .Append(ml.MulticlassClassification.Trainers.Gamsel(Options("class", null)))
            .Fit(data);

        Directory.CreateDirectory(folder);
        ml.Model.Save(regression, data.Schema, Path.Combine(folder, "regression.zip"));
        ml.Model.Save(multiclass, data.Schema, Path.Combine(folder, "multiclass.zip"));
        regression.GetAdditiveModel().SaveJson(Path.Combine(folder, "regression.json"), includePath: false);
        multiclass.GetMulticlassAdditiveModel().SaveJson(Path.Combine(folder, "multiclass.json"), includePath: false);
        File.WriteAllText(
            Path.Combine(folder, "scores.json"),
            JsonSerializer.Serialize(new { regression = Scores(regression), multiclass = Scores(multiclass) }));
        return folder;
    }
}
