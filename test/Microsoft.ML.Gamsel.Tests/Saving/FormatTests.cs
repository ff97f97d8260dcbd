using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Microsoft.ML.Gamsel.Tests.Saving;

public class FormatTests
{
    public static TheoryData<string> All => [.. SavedFiles.Names];

    public static TheoryData<string> WithJson => [.. SavedFiles.Names.Except(["multiclass"])];

    [Theory]
    [MemberData(nameof(All))]
    public void A_zip_of_format_1_gives_its_scores(string name) =>
        AssertScores(name, SavedFiles.Scores(SavedFiles.Load(SavedFiles.Zip(name))));

    [Theory]
    [MemberData(nameof(WithJson))]
    public void Json_of_format_1_gives_its_scores(string name)
    {
        AdditiveModelParameters model = AdditiveModelParameters.FromJson(SavedFiles.Json(name));
        AssertScores(name, SavedFiles.Inputs(name).Select(row => model.Score(row.Features, row.Offset)));
    }

    [Fact]
    public void The_saved_files_hold_every_kind_of_term()
    {
        AdditiveModelParameters model = AdditiveModelParameters.FromJson(SavedFiles.Json("regression"));
        TermStatus[] kinds = [TermStatus.Linear, TermStatus.Categorical, TermStatus.Nonlinear, TermStatus.Nonlinear];
        Assert.Equal(kinds, model.Statuses()[..4]);
        Assert.NotEqual(0, model.Terms[2].MissingEffect);
        Assert.Contains("\"compressed\":true", SavedFiles.Json("regression"));
        ITransformer multiclass = SavedFiles.Load(SavedFiles.Zip("multiclass"));
        Assert.Equal(["large", "medium", "small"], multiclass.GetMulticlassAdditiveModel().ClassNames.Order());
    }

    [Theory]
    [MemberData(nameof(All))]
    public void A_new_model_scores_the_same_after_saving_and_loading(string name)
    {
        ITransformer model = SavedFiles.Train(name, out DataViewSchema schema);
        using var zip = new MemoryStream();
        new MLContext(1).Model.Save(model, schema, zip);
        ITransformer loaded = SavedFiles.Load(zip.ToArray());
        Assert.Equal(SavedFiles.Scores(model), SavedFiles.Scores(loaded));
        if (name == "multiclass")
            return;
        string json = loaded.GetAdditiveModel().ToJson();
        Assert.Equal(model.GetAdditiveModel().ToJson(), AdditiveModelParameters.FromJson(json).ToJson());
    }

    [Theory]
    [MemberData(nameof(WithJson))]
    public void A_reader_written_from_the_documented_format_gives_the_scores_and_the_checksum(string name)
    {
        JsonNode file = JsonNode.Parse(SavedFiles.Json(name));
        JsonNode content = file["content"];
        AssertScores(name, SavedFiles.Inputs(name).Select(row => (float)PageScorer.Score(content, row.Features, row.Offset)));
        Assert.Equal((string)file["checksum"], Convert.ToHexStringLower(SHA256.HashData([.. Tokens(content)])));
    }

    [Fact]
    public void Every_basis_smoother_and_penalty_survives_json()
    {
        var ml = new MLContext(1);
        Table table = Table.Regression(150, 3, 1)
            .WithColumn(0, (x, _) => MathF.Exp(3 * x))
            .WithColumn(1, (x, i) => i % 9 == 0 ? float.NaN : x);
        IEstimator<ITransformer>[] trainers = [
            .. Enum.GetValues<BasisKind>().Select(basis =>
                ml.Regression.Trainers.Gamsel(new GamselOptions { Basis = basis, Lambda = 0.05, PathLength = 3 })),
            .. Enum.GetValues<SmootherKind>().Select(smoother =>
                ml.Regression.Trainers.Spam(new SpamOptions { Smoother = smoother, Lambda = 0.05, PathLength = 3 })),
            .. Enum.GetValues<SpamPenalty>().Select(penalty =>
                ml.Regression.Trainers.Spam(new SpamOptions { Penalty = penalty, NumberOfFolds = 0 })),
            .. Enum.GetValues<PamVariant>().Select(variant =>
                ml.Regression.Trainers.Pam(new PamOptions { Variant = variant, NumberOfFolds = 0, PathLength = 5 }))];
        Assert.All(trainers, trainer =>
        {
            AdditiveModelParameters model = trainer.Fit(table.View(ml)).GetAdditiveModel();
            AdditiveModelParameters loaded = AdditiveModelParameters.FromJson(model.ToJson());
            JsonNode content = JsonNode.Parse(loaded.ToJson(includePath: false))["content"];
            Fitting.AssertClose(model.LinkScores(table), table.X.Select(row => PageScorer.Score(content, row, 0)), 1e-8);
        });
    }

    [Theory]
    [InlineData(RegressionFamily.Gaussian, Extrapolation.Linear)]
    [InlineData(RegressionFamily.Gaussian, Extrapolation.Flat)]
    [InlineData(RegressionFamily.Poisson, Extrapolation.Linear)]
    public void The_documented_scorer_agrees_on_inexact_codes_and_wild_values(
        RegressionFamily family, Extrapolation extrapolation)
    {
        Table table = Table.Simulate(400, 3, 1, (x, _) => Math.Exp(2 * x[0] + Math.Sin(2 * x[1]) + x[2]))
            .WithColumn(0, (x, _) => x / 4)
            .WithColumn(2, (x, _) => MathF.Round(3 * x) / 10);
        AdditiveModelParameters model = table.Fit(new GamselOptions
        {
            Family = family,
            Extrapolation = extrapolation,
            Lambda = 0.001,
            PathLength = 3,
            Features = [new() { Index = 2, Categorical = true }],
        });
        double[] values = [0.1, -0.3, 0.35, -0.0, 7, -1e30, 1e300, double.PositiveInfinity, double.NegativeInfinity, double.NaN];
        double[][] rows = [.. from a in values from b in values from c in values select new[] { a, b, c }];

        Assert.NotEqual(0, model.Terms[2].Evaluate(0.1));
        AssertPageAgrees(model, rows);
    }

    [Fact]
    public void The_documented_scorer_agrees_on_any_slots_of_a_one_hot_block()
    {
        var ml = new MLContext(1);
        AdditiveModelParameters model = ml.Transforms.Categorical.OneHotEncoding("Features", "City")
            .Append(ml.Regression.Trainers.Gamsel(new GamselOptions { Lambda = 0.01, PathLength = 3 }))
            .Fit(ml.Data.LoadFromEnumerable(Customers.Simulate(200)))
            .GetAdditiveModel();
        double[] values = [0, 1, -0.5, double.NaN];
        AssertPageAgrees(model, from a in values from b in values from c in values from d in values select new[] { a, b, c, d });
    }

    [Fact]
    public void Reformatted_json_loads()
    {
        string json = SavedFiles.Json("regression");
        string reformatted = "\uFEFF" + JsonNode.Parse(json)
            .ToJsonString(new JsonSerializerOptions { WriteIndented = true })
            .Replace("\"Line\"", "\"\\u004cine\"")
            .Replace("\"slot\": 0", "\"slot\":\t0");
        Assert.Equal(AdditiveModelParameters.FromJson(json).ToJson(), AdditiveModelParameters.FromJson(reformatted).ToJson());
    }

    [Fact]
    public void Json_without_the_path_is_the_selected_step_alone()
    {
        AdditiveModelParameters model = AdditiveModelParameters.FromJson(SavedFiles.Json("regression")).Path.At(2);
        AdditiveModelParameters alone = AdditiveModelParameters.FromJson(model.ToJson(includePath: false));
        Assert.Equal([model.Path.Lambdas[2]], alone.Path.Lambdas);
        Assert.All(SavedFiles.Inputs("regression"), row => Assert.Equal(model.Score(row.Features), alone.Score(row.Features)));
    }

    [Fact]
    public void A_failed_save_leaves_what_was_there_and_nothing_else()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("gamsel-");
        DirectoryInfo taken = folder.CreateSubdirectory("model.json");
        AdditiveModelParameters model = AdditiveModelParameters.FromJson(SavedFiles.Json("binary"));
        Exception failure = Record.Exception(() => model.SaveJson(taken.FullName));
        Assert.True(failure is IOException or UnauthorizedAccessException);
        Assert.Equal([taken.FullName], Directory.GetFileSystemEntries(folder.FullName));
        folder.Delete(recursive: true);
    }

    private static void AssertScores(string name, IEnumerable<float> actual) =>
        Assert.Equal(SavedFiles.Expected(name), actual, (a, b) => Math.Abs(a - b) <= 1e-5 * Math.Max(Math.Abs(a), 1));

    private static void AssertPageAgrees(AdditiveModelParameters model, IEnumerable<double[]> rows)
    {
        JsonNode content = JsonNode.Parse(model.ToJson())["content"];
        Assert.All(rows, row =>
        {
            double expected = model.Score([.. row.Select(x => (float)x)]);
            Assert.Equal(expected, PageScorer.Score(content, row, 0), 1e-6 * Math.Max(Math.Abs(expected), 1));
        });
    }

    private static IEnumerable<byte> Tokens(JsonNode node)
    {
        return node.GetValueKind() switch
        {
            JsonValueKind.Object => [.. Token(1), .. node.AsObject().SelectMany(Member), .. Token(2)],
            JsonValueKind.Array => [.. Token(3), .. node.AsArray().SelectMany(Tokens), .. Token(4)],
            JsonValueKind.String => Text(7, (string)node),
            JsonValueKind.Number => Token(8, (double)node + 0.0),
            _ => Token((bool)node ? 9 : 10),
        };

        static byte[] Token(int kind, double number = 0) => [(byte)kind, .. BitConverter.GetBytes(number)];
        static byte[] Text(int kind, string text) =>
            [.. Token(kind, Encoding.UTF8.GetByteCount(text)), .. Encoding.UTF8.GetBytes(text)];
        static byte[] Member(KeyValuePair<string, JsonNode> member) => [.. Text(5, member.Key), .. Tokens(member.Value)];
    }
}
