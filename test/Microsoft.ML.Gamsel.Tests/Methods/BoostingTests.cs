using System.Text.Json;
using Xunit.Abstractions;

namespace Microsoft.ML.Gamsel.Tests.Methods;

public class BoostingTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("gaussian", 1e-4, 1e-5)]
    [InlineData("binomial", 1e-14, 1e-5)]
    [InlineData("binomial", 1e-4, 1e-2)]
    public void The_path_is_that_of_mboost_with_the_same_learners(string family, double tolerance, double distance)
    {
        using JsonDocument file = JsonDocument.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Reference", "mboost.json")));
        Table table = family == "gaussian" ? Table.Concrete : Table.ConcreteAbove35;
        foreach (JsonElement stop in file.RootElement.GetProperty(family).EnumerateArray())
        {
            int iterations = stop.GetProperty("iterations").GetInt32();
            double[] expected = stop.GetProperty("scores").Deserialize<double[]>();
            var options = new AdditiveBoostingOptions
            {
                BasisSize = 10,
                CompressTails = false,
                NumberOfFolds = 0,
                MaximumNumberOfIterations = iterations,
            };
            options.Tolerance = tolerance;
            double[] actual = table.FitBy(options).LinkScores(table);
            output.WriteLine($"{family}, {iterations} iterations: distance {Fitting.Distance(expected, actual):G2}");
            Fitting.AssertClose(expected, actual, distance);
        }
    }

    [Theory]
    [InlineData(12, 50, 13)]
    [InlineData(300, 20, 20)]
    public void A_step_is_the_model_after_the_iterations_that_its_lambda_stands_for(int iterations, int pathLength, int steps)
    {
        Table table = Table.Regression(150, 4, 1);
        RegularizationPath path = Fit(iterations, pathLength).Path;
        int[] counts = [.. path.Lambdas.Select(lambda => (int)Math.Round(1 / lambda) - 1)];

        Assert.Equal((steps, 0, iterations), (counts.Distinct().Count(), counts[0], counts[^1]));
        Assert.Equal(steps - 1, path.SelectedIndex);
        Assert.All(path.At(0).Statuses(), status => Assert.Equal(TermStatus.Zero, status));
        Fitting.AssertClose(Fit(counts[^3], 1).LinkScores(table), path.At(steps - 3).LinkScores(table), 1e-9);

        AdditiveModelParameters Fit(int most, int length) =>
            table.FitBy(new AdditiveBoostingOptions { NumberOfFolds = 0, MaximumNumberOfIterations = most, PathLength = length });
    }

    [Fact]
    public void On_noise_lines_curves_and_levels_are_chosen_about_as_often()
    {
        var options = new AdditiveBoostingOptions
        {
            NumberOfFolds = 0,
            MaximumNumberOfIterations = 1,
            Features = [new() { Index = 1, Categorical = true }],
        };
        TermStatus[][] firsts = [.. Enumerable.Range(0, 150).Select(seed =>
            Table.Simulate(60, 2, seed, (_, random) => random.Normal())
                .WithColumn(1, (x, _) => MathF.Round(2 * x))
                .FitBy(options)
                .Statuses())];

        // Equal means are not equal chances of being largest. With no ridge the line would win 1% of the time.
        int lines = firsts.Count(first => first[0] == TermStatus.Linear);
        int curves = firsts.Count(first => first[0] == TermStatus.Nonlinear);
        Assert.All([lines, curves, firsts.Length - lines - curves], count => Assert.InRange(count, 30, 72));
    }

    [Fact]
    public void Steps_that_would_overshoot_are_shortened()
    {
        Table table = Table.Simulate(400, 2, 1, (x, random) => Messy.Draw("Poisson", 4 * x[0] - 1, random));
        var options = new AdditiveBoostingOptions
        {
            Family = RegressionFamily.Poisson,
            LearningRate = 1,
            NumberOfFolds = 0,
            MaximumNumberOfIterations = 300,
        };
        IReadOnlyList<double> explained = table.FitBy(options).Path.DevianceExplained;

        Assert.Equal(explained.Order(), explained);
        Assert.InRange(explained[^1], 0.99, 1);
    }

    [Fact]
    public void Too_few_iterations_get_a_warning_that_names_the_cure()
    {
        AdditiveModelParameters fit = Table.Regression(200, 4, 1).FitBy(new AdditiveBoostingOptions { MaximumNumberOfIterations = 20 });
        Assert.Contains("Raise MaximumNumberOfIterations or LearningRate", Assert.Single(fit.Warnings));
    }
}
