// Claim frequency per year of cover, from a table with categories, missing values and exposure.
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel;

var ml = new MLContext(seed: 1);
Policy[] policies = Policy.Simulate(60_000, seed: 1);
Policy[] train = policies[..45_000], test = policies[45_000..];

var model = ml.Transforms.Categorical.OneHotEncoding([new("Region"), new("Colour")])
    .Append(ml.Transforms.Concatenate("Features", "DriverAge", "Power", "Mileage", "Doors", "Region", "Colour"))
    .Append(ml.Regression.Trainers.Gamsel(new GamselOptions
    {
        LabelColumnName = "Claims",
        Family = RegressionFamily.Poisson,
        OffsetColumnName = "LogExposure",
        Features = [new() { Name = "Mileage", Monotonicity = Monotonicity.Increasing, Extrapolation = Extrapolation.Flat }],
    }))
    .Fit(ml.Data.LoadFromEnumerable(train));

AdditiveModelParameters fit = model.GetAdditiveModel();
Console.WriteLine(fit.Summary());

// Under a log link each term multiplies the frequency.
ShapeFunction age = Term("DriverAge"), mileage = Term("Mileage"), region = Term("Region");
double town = region.Levels.Single(level => level.Name == "Town").Effect;
Console.WriteLine($"{"Factor on the frequency",-34}{"fitted",8}{"true",8}");
Compare("Age 20 against 45", age.Evaluate(20) - age.Evaluate(45), Policy.AgeEffect(20) - Policy.AgeEffect(45));
Compare(
    "Mileage 25,000 against 10,000",
    mileage.Evaluate(25_000) - mileage.Evaluate(10_000),
    Policy.MileageEffect(25_000) - Policy.MileageEffect(10_000));
Compare(
    "Mileage missing against 10,000",
    mileage.MissingEffect - mileage.Evaluate(10_000),
    Policy.MileageEffect(float.NaN) - Policy.MileageEffect(10_000));
foreach (LevelEffect level in region.Levels.Where(level => level.Name != "Town").OrderBy(level => level.Effect))
    Compare($"{level.Name} against Town", level.Effect - town, Policy.RegionEffects[level.Name]);

// Score is the expected number of claims over the row's own exposure.
float[] expected = [.. model.Transform(ml.Data.LoadFromEnumerable(test)).GetColumn<float>("Score")];
Console.WriteLine();
Console.WriteLine("Held-out policies, in fifths of rising frequency:");
foreach (var fifth in test.Zip(expected).OrderBy(row => row.Second / row.First.Exposure).Chunk(test.Length / 5))
    Console.WriteLine($"  {fifth.Sum(row => row.Second),5:F0} claims expected, {fifth.Sum(row => row.First.Claims),5:F0} made");

ShapeFunction Term(string name) => fit.Terms.Single(term => term.Name == name);

static void Compare(string what, double fitted, double truth) =>
    Console.WriteLine($"{what,-34}{Math.Exp(fitted),8:F2}{Math.Exp(truth),8:F2}");
