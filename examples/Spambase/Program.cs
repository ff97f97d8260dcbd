// Classifies mail as spam, and shows which words and characters decide.
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel;

var ml = new MLContext(seed: 1);
string file = Path.Combine(AppContext.BaseDirectory, "spambase.csv");
string[] header = File.ReadLines(file).First().Split(',');
IDataView data = ml.Data.LoadFromTextFile(
    file,
    [.. header.Select((name, i) => new TextLoader.Column(name, i == 0 ? DataKind.Boolean : DataKind.Single, i))],
    separatorChar: ',',
    hasHeader: true);
IDataView train = ml.Data.FilterRowsByColumn(data, "fold", upperBound: 5), test = ml.Data.FilterRowsByColumn(data, "fold", lowerBound: 5);

var model = ml.Transforms.Concatenate("Features", header[1..^1])
    .Append(ml.BinaryClassification.Trainers.Gamsel(labelColumnName: "spam"))
    .Fit(train);

AdditiveModelParameters fit = model.GetAdditiveModel();
Console.WriteLine(fit.Summary());

IDataView scored = model.Transform(test);
CalibratedBinaryClassificationMetrics metrics = ml.BinaryClassification.Evaluate(scored, "spam");
Console.WriteLine($"On the held-out fifth of the rows: {1 - metrics.Accuracy:P1} errors, AUC {metrics.AreaUnderRocCurve:F3}.");

float[] mail = scored.GetColumn<float[]>("Features").First();
Console.WriteLine($"The first held-out mail has log-odds {fit.Score(mail):F2} of being spam, mostly because of:");
foreach (TermContribution part in fit.Explain(mail).Take(5))
    Console.WriteLine($"  {part.Effect,6:+0.00;-0.00}  {part.Name} = {part.Value:G4}");
