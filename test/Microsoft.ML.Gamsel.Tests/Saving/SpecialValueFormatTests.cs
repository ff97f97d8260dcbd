using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.ML.Gamsel.Scoring;

namespace Microsoft.ML.Gamsel.Tests.Saving;

/// <summary>
/// The files of format 2, which every later version must load, with the scores that they gave when they were written. They
/// came from running this class with GAMSEL_WRITE_FORMAT2 set to a new folder.
/// </summary>
public class SpecialValueFormatTests
{
    // Each special value, the values beside it, and some beyond the training range.
    private static readonly float[] Values = [0, -0f, 1e-6f, -1, 0.1f, 0.100001f, 50, 150, 998, 999, float.NaN];

    private static readonly Table NewRows =
        new([.. Values.SelectMany(a => Values, (a, b) => new[] { a, b })], new float[Values.Length * Values.Length]);

    private static readonly string Folder = Environment.GetEnvironmentVariable("GAMSEL_WRITE_FORMAT2") is { } folder
        ? Write(folder)
        : Path.Combine(AppContext.BaseDirectory, "Reference", "format2");

    private static readonly string Json = File.ReadAllText(Path.Combine(Folder, "special.json"));

    [Fact]
    public void Every_reader_gives_the_saved_scores()
    {
        float[] expected = JsonSerializer.Deserialize<float[]>(File.ReadAllText(Path.Combine(Folder, "scores.json")));
        AdditiveModel model = AdditiveModel.FromJson(Json);
        JsonNode content = JsonNode.Parse(Json)["content"];
        float[][] scores =
        [
            SavedFiles.Load(File.ReadAllBytes(Path.Combine(Folder, "special.zip"))).Scores(NewRows),
            [.. NewRows.X.Select(row => model.Score(row))],
            [.. NewRows.X.Select(row => (float)PageScorer.Score(content, row, 0))],
        ];
        Assert.Equal(["0", "999", "0.1"], model.Terms.SelectMany(term => term.SpecialValues, (_, special) => special.Name));
        Assert.All(scores, actual => Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= 1e-6 * Math.Abs(a)));
    }

    [Fact]
    public void A_model_of_format_2_is_written_back_byte_for_byte() =>
        Assert.Equal(Json, AdditiveModelParameters.FromJson(Json).ToJson());

    [Fact]
    public void Only_a_model_with_such_an_effect_gets_version_2()
    {
        Table table = Rows();
        Table smooth = table.WithColumn(0, (x, i) => x == 999 ? 0 : x) with { Y = [.. table.X.Select((x, i) => x[1] + i % 7)] };
        Assert.Equal(2, (int)JsonNode.Parse(table.Fit().ToJson())["version"]);
        Assert.Equal(1, (int)JsonNode.Parse(smooth.Fit().ToJson())["version"]);
    }

    [Theory]
    [InlineData("special")]
    [InlineData("specialSpreads")]
    [InlineData("values")]
    [InlineData("shares")]
    public void A_list_that_does_not_fit_the_special_values_is_refused(string member)
    {
        JsonNode file = JsonNode.Parse(Json);
        JsonNode feature = file["content"]["features"][0];
        JsonNode owner = member switch
        {
            "special" => file["content"]["steps"].AsArray()[^1]["terms"][0],
            "specialSpreads" => feature["evidence"],
            _ => feature["specialValues"],
        };
        owner[member].AsArray().RemoveAt(0);
        file["checksum"] = JsonChecksum.Of(Encoding.UTF8.GetBytes(file["content"].ToJsonString()));
        InvalidDataException failure = Assert.Throws<InvalidDataException>(() => AdditiveModel.FromJson(file.ToJsonString()));
        Assert.Contains("special values", failure.Message, StringComparison.Ordinal);
    }

    private static Table Rows()
    {
        Table noise = Table.Simulate(600, 2, 1, (_, random) => 0.2 * random.Normal())
            .WithColumn(0, (x, i) => (i % 8) switch { < 3 => 0, 3 => 999, 4 => float.NaN, _ => 25 * (x + 2) })
            .WithColumn(1, (x, i) => i % 5 == 0 ? 0.1f : x);
        return noise with { Y = [.. noise.X.Select((x, i) => noise.Y[i] + First(x[0]) + Second(x[1]))] };
    }

    private static float Second(float x) => x == 0.1f ? 3 : MathF.Sin(2 * x);

    private static float First(float x) => x switch { 0 => 3, 999 => -1, float.NaN => 2, _ => 0.02f * x };

    private static string Write(string folder)
    {
        var ml = new MLContext(1);
        ITransformer model = Rows().Train(new GamselOptions { PathLength = 4, Extrapolation = Extrapolation.Flat });
        Directory.CreateDirectory(folder);
        ml.Model.Save(model, Rows().View(ml).Schema, Path.Combine(folder, "special.zip"));
        model.GetAdditiveModel().SaveJson(Path.Combine(folder, "special.json"));
        File.WriteAllText(Path.Combine(folder, "scores.json"), JsonSerializer.Serialize(model.Scores(NewRows)));
        return folder;
    }
}
