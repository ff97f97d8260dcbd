// Which of concrete's ingredients have no effect on its strength, a linear one or a curve?
// It writes its files to the folder given as an argument, or else to artifacts/concrete.
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel;
using Microsoft.ML.Gamsel.Reports;
using Microsoft.ML.Transforms;

var ml = new MLContext(seed: 1);
string file = Path.Combine(AppContext.BaseDirectory, "concrete.csv");
string[] header = File.ReadLines(file).First().Split(',');
TextLoader.Column[] columns = [.. header.Select((name, i) => new TextLoader.Column(name, DataKind.Single, i))];
IDataView data = ml.Data.LoadFromTextFile(file, columns, separatorChar: ',', hasHeader: true);

// One mix is tested at several ages. Its rows must stay together, or curves that recognise the mix would look good.
string[] features = header[1..^1];
data = ml.Transforms.Concatenate("ingredients", [.. features.Where(name => name != "age")])
    .Append(ml.Transforms.Conversion.Hash(new HashingEstimator.ColumnOptions("mix", "ingredients", combine: true)))
    .Fit(data)
    .Transform(data);
DataOperationsCatalog.TrainTestData split = ml.Data.TrainTestSplit(data, testFraction: 0.2, samplingKeyColumnName: "mix");

var options = new GamselOptions { LabelColumnName = "strength", RowGroupColumnName = "mix" };
var model = ml.Transforms.Concatenate("Features", features)
    .Append(ml.Regression.Trainers.Gamsel(options).WithProgress(new ConsoleProgress()))
    .Fit(split.TrainSet);

AdditiveModelParameters fit = model.GetAdditiveModel();
Console.WriteLine();
Console.WriteLine(fit.Summary());

ShapeFunction age = fit.Terms.Single(term => term.Name == "age");
Console.WriteLine($"Curing for 28 days instead of 7 adds {age.Evaluate(28) - age.Evaluate(7):F1} MPa.");

RegressionMetrics metrics = ml.Regression.Evaluate(model.Transform(split.TestSet), "strength");
Console.WriteLine($"On the held-out fifth of the mixes: RMSE {metrics.RootMeanSquaredError:F2} MPa, R-squared {metrics.RSquared:F3}.");

string folder = Directory.CreateDirectory(args.Length > 0 ? args[0] : Path.Combine("artifacts", "concrete")).FullName;
var report = new ModelReport(fit) { Title = "Compressive strength of concrete, in MPa" };
report.Save(Path.Combine(folder, "concrete.html"));
File.WriteAllText(Path.Combine(folder, "concrete.svg"), report.ShapesSvg());
ml.Model.Save(model, data.Schema, Path.Combine(folder, "concrete.zip"));
Console.WriteLine($"Wrote the report concrete.html, the picture concrete.svg and the model concrete.zip to {folder}.");

// Progress<T> would print from the thread pool, out of order.
internal sealed class ConsoleProgress : IProgress<TrainingProgress>
{
    public void Report(TrainingProgress value)
    {
        if (value.Step % 15 == 0 && value.ValidationLoss is { } loss)
            Console.WriteLine($"Step {value.Step,2}: {value.TermCount} features, cross-validated squared error {loss:F1}");
    }
}
