// Which of concrete's ingredients have no effect on its strength, a linear one or a curve?
// It writes its files to the folder given as an argument, or else to artifacts/concrete.
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel;
using Microsoft.ML.Gamsel.Reports;

var ml = new MLContext(seed: 1);
string file = Path.Combine(AppContext.BaseDirectory, "concrete.csv");
string[] header = File.ReadLines(file).First().Split(',');
IDataView data = ml.Data.LoadFromTextFile(file, [.. header.Select((name, i) => new TextLoader.Column(name, DataKind.Single, i))], separatorChar: ',', hasHeader: true);
IDataView train = ml.Data.FilterRowsByColumn(data, "fold", upperBound: 5), test = ml.Data.FilterRowsByColumn(data, "fold", lowerBound: 5);

var model = ml.Transforms.Concatenate("Features", header[1..^1])
    .Append(ml.Regression.Trainers.Gamsel(labelColumnName: "strength").WithProgress(new ConsoleProgress()))
    .Fit(train);

AdditiveModelParameters fit = model.GetAdditiveModel();
Console.WriteLine();
Console.WriteLine(fit.Summary());

ShapeFunction age = fit.Terms.Single(term => term.Name == "age");
Console.WriteLine($"Curing for 28 days instead of 7 adds {age.Evaluate(28) - age.Evaluate(7):F1} MPa.");

RegressionMetrics metrics = ml.Regression.Evaluate(model.Transform(test), "strength");
Console.WriteLine($"On the held-out fifth of the rows: RMSE {metrics.RootMeanSquaredError:F2} MPa, R-squared {metrics.RSquared:F3}.");

string folder = Directory.CreateDirectory(args.Length > 0 ? args[0] : Path.Combine("artifacts", "concrete")).FullName;
var report = new ModelReport(fit) { Title = "Compressive strength of concrete, in MPa" };
report.Save(Path.Combine(folder, "concrete.html"));
File.WriteAllText(Path.Combine(folder, "concrete.svg"), report.ShapesSvg());
ml.Model.Save(model, train.Schema, Path.Combine(folder, "concrete.zip"));
Console.WriteLine($"Wrote the report concrete.html, the picture concrete.svg and the model concrete.zip to {folder}.");

// Progress<T> would print from the thread pool, out of order.
internal sealed class ConsoleProgress : IProgress<TrainingProgress>
{
    public void Report(TrainingProgress value)
    {
        if (value.Step % 15 == 0)
            Console.WriteLine($"{value.Stage}, step {value.Step,2}: {value.TermCount} features, cross-validated squared error {value.ValidationLoss:F1}");
    }
}
