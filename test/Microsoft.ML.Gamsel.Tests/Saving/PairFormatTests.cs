using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.ML.Gamsel.Scoring;

namespace Microsoft.ML.Gamsel.Tests.Saving;

/// <summary>
/// The files of format 3, which every later version must load, with the scores that they gave when they were written. They
/// came from running this class with GAMSEL_WRITE_FORMAT3 set to a new folder.
/// </summary>
public class PairFormatTests
{
    // Knots, levels and the ends of plateaus, and values between and beyond them.
    private static readonly float[] Values =
        [0, 0.1f, 0.5f, 1, 2, 3, 7, 22.5f, 24, -1.25f, 100, 200, 1e30f, float.NegativeInfinity, float.NaN];

    private static readonly string Folder = Environment.GetEnvironmentVariable("GAMSEL_WRITE_FORMAT3") is { } folder
        ? Write(folder)
        : Path.Combine(AppContext.BaseDirectory, "Reference", "format3");

    public static TheoryData<string> Names => ["by-hand", "fitted"];

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_reader_gives_the_saved_scores(string name)
    {
        AdditiveModel model = AdditiveModel.FromJson(Json(name));
        JsonNode content = JsonNode.Parse(Json(name))["content"];
        Assert.NotEmpty(model.Pairs);
        AssertSavedScores(name, RowsOf(name).Select(row => model.Score(row)));
        AssertSavedScores(name, RowsOf(name).Select(row => (float)PageScorer.Score(content, row, 0)));
    }

    [Fact]
    public void The_zip_gives_the_saved_scores()
    {
        ITransformer model = SavedFiles.Load(File.ReadAllBytes(Path.Combine(Folder, "fitted.zip")));
        float[][] rows = RowsOf("fitted");
        AssertSavedScores("fitted", model.Scores(new Table(rows, new float[rows.Length])));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_model_of_format_3_is_written_back_byte_for_byte(string name) =>
        Assert.Equal(Json(name), AdditiveModelParameters.FromJson(Json(name)).ToJson());

    [Fact]
    public void Only_what_changes_a_score_gets_version_3()
    {
        FittedPath plain =
            PairModels.Path([PairModels.Number("x", 0, 0, 1), PairModels.Number("z", 1, 0, 1)], [PairModels.Line(0, 1, 1)], []);
        FeatureInfo[] features = plain.Features;
        Assert.Equal(1, Version(plain));
        Assert.Equal(1, Version(plain with { PairHint = new(0, 1, 0.3), Edits = ["Removed 'z'."], QuantileLevel = 0.9 }));
        Assert.Equal(1, Version(plain with { Features = [features[0] with { RandomSpread = 1 }, features[1] with { Period = 1 }] }));
        Assert.Equal(1, Version(WithEdit(plain, 0, new TermEdit(0.5, []))));
        Assert.Equal(3, Version(WithEdit(plain, 0, new TermEdit(0.5, [new(0, 1, 2)]))));
        Assert.Equal(3, Version(plain with { Features = [features[0] with { Period = 1 }, features[1]] }));
        Assert.Equal(
            3,
            Version(
                plain with
                {
                    Pairs = [PairModels.Pair(PairModels.Knots(0, [0, 1]), PairModels.Knots(1, [0, 1]), (i, j) => i * j)],
                }));

        static int Version(FittedPath path) => (int)JsonNode.Parse(ModelJson.Write(path))["version"];
    }

    [Theory]
    [InlineData("pairs/0", "null", "a pair is null")]
    [InlineData("pairs/0/second/feature", "6", "not two of its features")]
    [InlineData("pairs/0/second/feature", "0", "not two of its features")]
    [InlineData("pairs/0/second/feature", "2", "no knots")]
    [InlineData("pairs/0/second/levelNodes", "[0,1]", "do not fit its feature's levels")]
    [InlineData("pairs/0/second/levelNodes/2", "4", "do not fit its feature's levels")]
    [InlineData("pairs/0/second/shares/0", "-1", "shares of a pair's nodes")]
    [InlineData("pairs/0/first/hasMissing", "true", "one rising number for each node")]
    [InlineData("pairs/0/first/knots/0", "10", "one rising number for each node")]
    [InlineData("pairs/0/first/knots/3", "25", "within the period")]
    [InlineData("pairs/0/values", "[1]", "values do not fit")]
    [InlineData("pairs/0/coverage", "[1]", "coverage does not fit")]
    [InlineData("pairs/0/inclusion", "2", "figures are out of range")]
    [InlineData("pairHint/second", "-1", "hint")]
    [InlineData("edits/0", "null", "an edit is null")]
    [InlineData("features/0/period", "0", "period")]
    [InlineData("features/3/randomSpread", "-1", "random spread")]
    [InlineData("features/4/input/source/originDay", "2147483647", "origin")]
    [InlineData("steps/0/terms/2/edit/plateaus/0/to", "-1", "edit is out of range")]
    public void Parts_that_do_not_fit_are_refused(string place, string value, string cause)
    {
        InvalidDataException failure = Assert.Throws<InvalidDataException>(() => AdditiveModel.FromJson(Altered(place, value)));
        Assert.Contains(cause, failure.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_source_of_a_later_kind_is_ignored() =>
        Assert.Null(AdditiveModel.FromJson(Altered("features/4/input/source/kind", "\"Quarter\"")).Terms[4].DatePart);

    internal static string Json(string name) => File.ReadAllText(Path.Combine(Folder, name + ".json"));

    internal static float[][] RowsOf(string name)
    {
        int size = name == "fitted" ? 3 : PairModels.Mixed.InputSize;
        var random = new Random(1);
        return [.. Enumerable.Range(0, 200).Select(_ => Enumerable.Range(0, size).Select(Value).ToArray())];

        // Most slots of the one-hot block are not set. The day's line would drown the rest at its far values.
        float Value(int slot) => (name, slot) switch
        {
            ("by-hand", >= 1 and <= 4) => random.Next(4) / 3,
            ("by-hand", 7) => Values[random.Next(12)],
            _ => Values[random.Next(Values.Length)],
        };
    }

    private static void AssertSavedScores(string name, IEnumerable<float> actual)
    {
        var scores = JsonSerializer.Deserialize<Dictionary<string, float[]>>(File.ReadAllText(Path.Combine(Folder, "scores.json")));
        Assert.Equal(scores[name], actual, (a, b) => Math.Abs(a - b) <= 1e-6 * Math.Abs(a));
    }

    private static string Altered(string place, string value)
    {
        JsonNode file = JsonNode.Parse(Json("by-hand"));
        place.Split('/')
            .Aggregate(file["content"], (node, step) => int.TryParse(step, out int index) ? node[index] : node[step])
            .ReplaceWith(JsonNode.Parse(value));
        file["checksum"] = JsonChecksum.Of(Encoding.UTF8.GetBytes(file["content"].ToJsonString()));
        return file.ToJsonString();
    }

    private static FittedPath WithEdit(FittedPath path, int feature, TermEdit edit)
    {
        TermEffect[] terms =
            [.. path.SelectedStep.Terms.Select(term => term.Feature == feature ? term with { Edit = edit } : term)];
        return path with { Steps = [path.SelectedStep with { Terms = terms }], Edits = ["Set a range by hand."] };
    }

    private static string Write(string folder)
    {
        Table table = Table
            .Simulate(1500, 3, 1, (x, random) => Math.Sin(Math.PI * x[0] / 2) * (1 + x[1]) + x[1] * x[2] + 0.3 * random.Normal())
            .WithColumn(1, (x, i) => i % 20 == 0 ? float.NaN : x);
        var options = new GamselOptions { PathLength = 4, BasisSize = 6, MaximumNumberOfPairs = 2, Extrapolation = Extrapolation.Flat };
        options.Features.Add(new() { Name = "Features[0]", Period = 4 });
        ITransformer fitted = table.Train(options);
        FittedPath byHand = WithEdit(PairModels.Mixed, PairModels.Day, new TermEdit(0.25, [new(0.1f, 3, -2), new(2, 100, 1)]));
        var models = new Dictionary<string, AdditiveModelParameters>
        {
            ["by-hand"] = (byHand with { PairHint = new(0, 5, 0.25) }).Load(),
            ["fitted"] = fitted.GetAdditiveModel(),
        };

        var ml = new MLContext(1);
        Directory.CreateDirectory(folder);
        ml.Model.Save(fitted, table.View(ml).Schema, Path.Combine(folder, "fitted.zip"));
        foreach ((string name, AdditiveModelParameters model) in models)
            model.SaveJson(Path.Combine(folder, name + ".json"));
        var scores = models.ToDictionary(model => model.Key, model => RowsOf(model.Key).Select(row => model.Value.Score(row)));
        File.WriteAllText(Path.Combine(folder, "scores.json"), JsonSerializer.Serialize(scores));
        return folder;
    }
}
