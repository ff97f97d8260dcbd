namespace Microsoft.ML.Gamsel.Tests.Selection;

// The loss that chooses a step must be the loss of the model that the user gets.
public class ValidationScoreTests
{
    // Levels of very unequal shares, and a feature that is never near 0.
    private static readonly Table Training = Table
        .Simulate(400, 3, 1, (x, random) => Table.Signal(x) + 0.3 * random.Normal())
        .WithColumn(0, (x, _) => x < 1 ? 1 : MathF.Ceiling(2 * x))
        .WithColumn(2, (x, _) => x + 5);

    private static readonly Table Usual = Training.Take(Enumerable.Range(0, 100));

    [Theory]
    [InlineData(1024)]
    [InlineData(0)]
    public void An_unseen_level_scores_as_in_the_model(int budget) => AssertLossesAgree(
        Usual.WithColumn(0, (x, i) => (i % 3) switch { 0 => 99, 1 => float.NaN, _ => x }), Extrapolation.Linear, budget);

    [Theory]
    [InlineData(Extrapolation.Flat, 1024)]
    [InlineData(Extrapolation.Flat, 0)]
    [InlineData(Extrapolation.Linear, 1024)]
    public void Zeros_outside_the_training_range_score_as_in_the_model(Extrapolation extrapolation, int budget) =>
        AssertLossesAgree(Usual.WithColumn(2, (x, i) => i % 10 == 0 ? x : 0), extrapolation, budget);

    [Fact]
    public void A_missing_number_that_training_never_had_scores_as_in_the_model() =>
        AssertLossesAgree(Usual.WithColumn(1, (_, i) => i % 5 == 0 ? float.NaN : 0), Extrapolation.Flat, 1024);

    private static void AssertLossesAgree(Table validation, Extrapolation extrapolation, int budget)
    {
        var ml = new MLContext(1);
        var options = new GamselOptions
        {
            AdaptivePower = 0,
            PathLength = 6,
            Extrapolation = extrapolation,
            MemoryBudgetInMegabytes = budget,
            Features = [new() { Index = 0, Categorical = true }],
        };
        RegularizationPath path = ml.Regression.Trainers.Gamsel(options).Fit(Training.View(ml), validation.View(ml)).Model.Path;

        Assert.All(path.ValidationLosses, (loss, step) =>
        {
            double actual = path.At(step).LinkScores(validation).Zip(validation.Y, (a, b) => (a - b) * (a - b)).Average();
            Assert.Equal(1, loss / actual, 1e-6);
        });
    }
}
