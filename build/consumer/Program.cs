// A user's first app, which check-consumers.sh builds outside the checkout. "train" and "load" run in separate processes.
using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel;
using Microsoft.ML.Gamsel.Reports;

var ml = new MLContext(seed: 1);
var random = new Random(1);
Row[] rows = [.. Enumerable.Range(0, 500).Select(_ => (A: random.NextSingle(), B: random.NextSingle()))
    .Select(x => new Row(x.A, x.B, 2 * x.A + MathF.Sin(6 * x.B) + random.NextSingle() / 10))];
IDataView data = ml.Data.LoadFromEnumerable(rows);

if (args is ["train"])
{
    var trained = ml.Transforms.Concatenate("Features", "A", "B").Append(ml.Regression.Trainers.Gamsel()).Fit(data);
    ml.Model.Save(trained, data.Schema, "model.zip");
    trained.GetAdditiveModel().SaveJson("model.json");
    new ModelReport(trained.GetAdditiveModel()).Save("report.html");
    File.WriteAllLines("scores.txt", Scores(trained).Select(score => score.ToString(CultureInfo.InvariantCulture)));
    return ml.Regression.Evaluate(trained.Transform(data)).RSquared > 0.95 ? 0 : Fail("The model does not fit its data.");
}

float[] expected = [.. File.ReadLines("scores.txt").Select(line => float.Parse(line, CultureInfo.InvariantCulture))];
if (!Scores(ml.Model.Load("model.zip", out _)).SequenceEqual(expected))
    return Fail("The loaded zip gives other scores.");
return ScoresFromJson().SequenceEqual(expected) ? 0 : Fail("The loaded JSON gives other scores.");

IEnumerable<float> Scores(ITransformer model) => model.Transform(data).GetColumn<float>("Score");

IEnumerable<float> ScoresFromJson()
{
    AdditiveModelParameters fit = AdditiveModelParameters.FromJson(File.ReadAllText("model.json"));
    return rows.Select(row => fit.Score([row.A, row.B]));
}

static int Fail(string message)
{
    Console.Error.WriteLine(message);
    return 1;
}

internal sealed record Row(float A, float B, float Label);
