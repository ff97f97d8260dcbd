// Lets AutoML choose between GAMSEL and SpAM, and tune each, on bases that are computed once.
using Microsoft.ML;
using Microsoft.ML.AutoML;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel;
using Microsoft.ML.SearchSpace;
using Microsoft.ML.SearchSpace.Option;

var ml = new MLContext(seed: 1);
string file = Path.Combine(AppContext.BaseDirectory, "concrete.csv");
string[] header = File.ReadLines(file).First().Split(',');
IDataView data = ml.Data.LoadFromTextFile(
    file,
    [.. header.Select((name, i) => new TextLoader.Column(name, DataKind.Single, i))],
    separatorChar: ',',
    hasHeader: true);
IDataView train = Folds(1, 3), validation = Folds(4, 4), test = Folds(5, 5);

// Every trial reads the same expanded rows. The trainers recognise them, and still report shapes in the original units.
const int BasisSize = 12;
var bases = ml.Transforms.Concatenate("Features", header[1..^1])
    .Append(ml.Transforms.SplineBasis("Features", options: new BasisOptions { BasisSize = BasisSize }))
    .Fit(train);

// A space starts from the attributes of its options class. What it does not sweep comes from the object that it is given.
var gamselSpace = new SearchSpace<GamselOptions>(new GamselOptions { LabelColumnName = "strength" });
var spamSpace = new SearchSpace<SpamOptions>(new SpamOptions { LabelColumnName = "strength" });

// Options that are chosen automatically when null have no attribute, but can be swept too.
gamselSpace[nameof(GamselOptions.DegreesOfFreedom)] = new UniformDoubleOption(3, BasisSize, defaultValue: 0.9 * BasisSize);
spamSpace[nameof(SpamOptions.AdaptivePower)] = new UniformDoubleOption(0, 2, defaultValue: 0);

// The bases have settled these already.
foreach (string option in (string[])[nameof(BasisOptions.CompressTails), nameof(BasisOptions.Extrapolation)])
{
    gamselSpace.Remove(option);
    spamSpace.Remove(option);
}

// An empty chain starts a pipeline of alternatives.
SweepablePipeline trainers = new EstimatorChain<ITransformer>().Append(
    ml.Auto().CreateSweepableEstimator((context, options) => context.Regression.Trainers.Gamsel(options), gamselSpace),
    ml.Auto().CreateSweepableEstimator((context, options) => context.Regression.Trainers.Spam(options), spamSpace));

TrialResult best = await ml.Auto().CreateExperiment()
    .SetPipeline(trainers)
    .SetDataset(ml.Data.Cache(bases.Transform(train)), ml.Data.Cache(bases.Transform(validation)))
    .SetRegressionMetric(RegressionMetric.RootMeanSquaredError, labelColumn: "strength")
    .SetMaxModelToExplore(20)
    .SetTrainingTimeInSeconds(120)
    .RunAsync();

ITransformer model = bases.Append(best.Model);
Console.WriteLine(model.GetAdditiveModel().Summary());
Console.WriteLine($"Trial {best.TrialSettings.TrialId} won with a validation RMSE of {best.Metric:F2} MPa.");
Console.WriteLine(
    $"On the held-out fifth of the rows: RMSE {ml.Regression.Evaluate(model.Transform(test), "strength").RootMeanSquaredError:F2} MPa.");

IDataView Folds(int first, int last) => ml.Data.FilterRowsByColumn(data, "fold", first, last + 1);
