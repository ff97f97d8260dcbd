using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.IntegrationTests.Serving;

public class ServiceTests
{
    private static readonly Table Rows = Table.Concrete;
    internal static readonly (byte[] File, float[] Scores)[] Models = [Train(0.5), Train(0.02)];

    [Fact]
    public async Task Parallel_requests_agree_with_batch_scores_while_the_model_file_is_replaced()
    {
        using RunningService service = await RunningService.Start(Models[0].File);

        // The version is odd during a replacement, and model (version / 2) % 2 is in force while it is even.
        int version = 0, settled = 0, answered = 0;
        using var done = new CancellationTokenSource();
        Task clients = Task.WhenAll(Enumerable.Range(0, 8).Select(client => Task.Run(async () =>
        {
            for (var random = new Random(client); !done.IsCancellationRequested; Interlocked.Increment(ref answered))
            {
                (int row, int before) = (random.Next(Rows.Rows), Volatile.Read(ref version));
                float score = await Score(service, row, explain: client % 2 == 0);
                if (before % 2 == 0 && before == Volatile.Read(ref version))
                {
                    Assert.Equal(Models[before / 2 % 2].Scores[row], score);
                    Interlocked.Increment(ref settled);
                }
                else
                    Assert.Contains(score, Models.Select(model => model.Scores[row]));
            }
        })));

        for (int swap = 1; swap <= 6; swap++)
        {
            await Answers(100);
            Interlocked.Increment(ref version);
            service.Replace(Models[swap % 2].File);
            await service.Logged("Reloaded");
            Interlocked.Increment(ref version);
        }

        // Neither half a file nor a model of other columns takes the place of a good one.
        foreach (byte[] bad in (byte[][])[Models[1].File[..(Models[1].File.Length / 2)], Train(0.5, "strength", "age", "fold").File])
        {
            service.Replace(bad);
            await service.Logged("Kept the last good model");
            await Answers(100);
        }

        await done.CancelAsync();
        await clients;
        Assert.InRange(settled, 700, answered);
        Assert.DoesNotContain(Models[0].Scores.Zip(Models[1].Scores), pair => pair.First == pair.Second);

        async Task Answers(int count)
        {
            for (int target = Volatile.Read(ref answered) + count; Volatile.Read(ref answered) < target && !clients.IsCompleted;)
                await Task.Delay(5);
        }
    }

    [Fact]
    public async Task A_bad_request_gets_a_400_that_names_the_field()
    {
        using RunningService service = await RunningService.Start(Models[0].File);
        string good = Body(0).ToJsonString();
        (string Body, string Fields)[] requests = [
            (good.Replace("\"age\":28", "\"age\":\"old\""), "age"),
            (good.Replace("\"age\":28", "\"age\":1e99"), "age"),
            (good.Replace("\"age\":28", "\"age\":-1"), "age"),
            (good.Replace("\"age\":28", "\"age\":1,\"age\":2"), "age"),
            (good.Replace("fly_ash", "flyAsh"), "flyAsh fly_ash"),
            (good.Replace(",\"age\":28", ""), "age"),
            (good.Replace("fly_ash", "\\ud800"), "body"), (good[..^1], "body"), ("[]", "body"), ("", "body")];
        foreach (string path in (string[])["/predict", "/explain"])
        {
            foreach ((string body, string fields) in requests)
            {
                using HttpResponseMessage response = await service.Client.PostAsync(path, new StringContent(body));
                Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
                Assert.Equal(
                    fields.Split(' '),
                    (await response.Content.ReadFromJsonAsync<JsonElement>())
                        .GetProperty("errors")
                        .EnumerateObject()
                        .Select(error => error.Name));
            }

            using HttpResponseMessage unknown = await service.Client.PostAsync(
                path, new StringContent(good.Replace("\"age\":28", "\"age\":null")));
            Assert.Equal(HttpStatusCode.OK, unknown.StatusCode);
        }
    }

    private static JsonObject Body(int row) => new(Rows.Names.Select((name, j) => KeyValuePair.Create(name, (JsonNode)Rows.X[row][j])));

    private static async Task<float> Score(RunningService service, int row, bool explain)
    {
        using HttpResponseMessage response = await service.Client.PostAsJsonAsync(explain ? "/explain" : "/predict", Body(row));
        JsonElement answer = await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonElement>();
        float score = answer.GetProperty("score").GetSingle();
        if (explain)
            Assert.Equal(
                score,
                answer.GetProperty("bias").GetDouble()
                    + answer.GetProperty("contributions").EnumerateArray().Sum(part => part.GetProperty("effect").GetDouble()),
                1e-4);
        return score;
    }

    private static (byte[] File, float[] Scores) Train(double lambda, params string[] features)
    {
        var ml = new MLContext(1);
        string[] columns = ["strength", .. Rows.Names, "fold"];
        IDataView data = ml.Data.LoadFromTextFile(
            Path.Combine(AppContext.BaseDirectory, "Data", "concrete.csv"),
            [.. columns.Select((name, i) => new TextLoader.Column(name, DataKind.Single, i))],
            separatorChar: ',',
            hasHeader: true);
        var model = ml.Transforms.Concatenate("Features", features.Length > 0 ? features : Rows.Names)
            .Append(
                ml.Regression.Trainers.Gamsel(
                    new GamselOptions { LabelColumnName = "strength", Lambda = lambda, BasisSize = 6, PathLength = 10 })).Fit(data);
        using var file = new MemoryStream();
        ml.Model.Save(model, data.Schema, file);
        return (file.ToArray(), [.. model.Transform(data).GetColumn<float>("Score")]);
    }
}
