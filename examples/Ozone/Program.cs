// Which of nine weather readings have no effect on the ozone in Los Angeles, a linear one or a curve?
// It writes its picture to the folder given as an argument, or else to artifacts/ozone.
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel;
using Microsoft.ML.Gamsel.Reports;

var ml = new MLContext(seed: 1);
string file = Path.Combine(AppContext.BaseDirectory, "ozone.csv");
string[] header = File.ReadLines(file).First().Split(',');
TextLoader.Column[] columns = [.. header.Select((name, i) => new TextLoader.Column(name, DataKind.Single, i))];
IDataView data = ml.Data.LoadFromTextFile(file, columns, separatorChar: ',', hasHeader: true);

AdditiveModelParameters fit = ml.Transforms.Concatenate("Features", header[1..^1])
    .Append(ml.Regression.Trainers.Gamsel(labelColumnName: "ozone"))
    .Fit(data)
    .GetAdditiveModel();
Console.WriteLine(fit.Summary());

string folder = Directory.CreateDirectory(args.Length > 0 ? args[0] : Path.Combine("artifacts", "ozone")).FullName;
File.WriteAllText(Path.Combine(folder, "ozone.svg"), new ModelReport(fit).ShapesSvg(columns: 3));
Console.WriteLine($"Wrote the picture ozone.svg to {folder}.");
