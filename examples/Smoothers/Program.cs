// SpAM with each smoother, and then a classical additive model with a smoother chosen for each feature.
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel;

var ml = new MLContext(seed: 1);
string file = Path.Combine(AppContext.BaseDirectory, "concrete.csv");
string[] header = File.ReadLines(file).First().Split(',');
IDataView data = ml.Data.LoadFromTextFile(
    file,
    [.. header.Select((name, i) => new TextLoader.Column(name, DataKind.Single, i))],
    separatorChar: ',',
    hasHeader: true);
IDataView train = ml.Data.FilterRowsByColumn(data, "fold", upperBound: 5), test = ml.Data.FilterRowsByColumn(data, "fold", lowerBound: 5);

// The paper's Cp chooses lambda, and with it the features, without folds.
foreach (SmootherKind smoother in Enum.GetValues<SmootherKind>())
    Train($"{smoother}", new SpamOptions { Smoother = smoother, Criterion = SelectionCriterion.Cp });

// With no penalty nothing is selected or shrunk: this is backfitting.
AdditiveModelParameters classical = Train("Backfitting", new SpamOptions
{
    Lambda = 0,
    PathLength = 1,
    Smoother = SmootherKind.SmoothingSpline,
    DegreesOfFreedom = 4,
    Features =
    [
        new() { Name = "cement", DegreesOfFreedom = 1 },
        new() { Name = "water", Smoother = SmootherKind.LocalLinear, Span = 0.4 },
        new() { Name = "age", Smoother = SmootherKind.Series, Basis = BasisKind.Step, Knots = [7, 14, 28, 56, 90] },
    ],
});
Console.WriteLine();
Console.WriteLine(classical.Summary());

AdditiveModelParameters Train(string name, SpamOptions options)
{
    options.LabelColumnName = "strength";
    var model = ml.Transforms.Concatenate("Features", header[1..^1]).Append(ml.Regression.Trainers.Spam(options)).Fit(train);
    AdditiveModelParameters fit = model.GetAdditiveModel();
    double error = ml.Regression.Evaluate(model.Transform(test), "strength").RootMeanSquaredError;
    int kept = fit.Terms.Count(term => term.Status != TermStatus.Zero);
    double freedom = fit.Terms.Sum(term => term.DegreesOfFreedom);
    Console.WriteLine($"{name,-17} {kept} features, {freedom,5:F1} df, held-out RMSE {error:F2} MPa");
    return fit;
}
