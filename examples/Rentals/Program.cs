// Hourly bicycle rentals, whose daily cycle depends on whether it is a working day. The rows are simulated.
using Microsoft.ML;
using Microsoft.ML.Gamsel;

var ml = new MLContext(seed: 1);
IDataView data = ml.Data.LoadFromEnumerable(Rental.Simulate(10_000, seed: 1));

Console.WriteLine("Without pairs, the summary says what is missed.");
Console.WriteLine(Fit(pairs: 0).Summary());

AdditiveModelParameters fit = Fit(pairs: 5);
Console.WriteLine(fit.Summary());

Console.WriteLine("Rentals at 20 degrees");
Console.WriteLine("Hour  Working day  (true)   Day off  (true)");
for (int hour = 2; hour <= 26; hour += 3)
    Console.WriteLine($"{hour,4}  {Cell(hour, working: 1),19}  {Cell(hour, working: 0),16}");

AdditiveModelParameters Fit(int pairs) => ml.Transforms.Concatenate("Features", "Hour", "Working", "Temperature", "Wind")
    .Append(ml.Regression.Trainers.Gamsel(new GamselOptions
    {
        LabelColumnName = "Count",
        Family = RegressionFamily.Poisson,
        MaximumNumberOfPairs = pairs,
        Features = [new() { Name = "Hour", Period = 24 }],
    }))
    .Fit(data)
    .GetAdditiveModel();

string Cell(float hour, float working) => $"{fit.Score([hour, working, 20, 5]),6:F1}  {Rental.Mean(hour, working, 20),6:F1}";
