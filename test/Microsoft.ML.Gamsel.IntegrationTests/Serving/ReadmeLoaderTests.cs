namespace Microsoft.ML.Gamsel.IntegrationTests.Serving;

public class ReadmeLoaderTests
{
    private const string Statement = """
        var model = ml.Transforms.FeaturizeTable(except: "fold")
            .Append(ml.BinaryClassification.Trainers.Gamsel(labelColumnName: "churned"))
            .Fit(ml.Data.LoadCsv("churn.csv"));
        """;

    [Fact]
    public void The_readme_has_the_statement_that_is_tested_here() =>
        Assert.Contains(Statement, File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "README.md")));

    // The formula is in the example data's README.
    [Fact]
    public void It_finds_the_effects_that_the_customers_were_simulated_with()
    {
        var ml = new MLContext(seed: 1);
        var model = ml.Transforms.FeaturizeTable(except: "fold")
            .Append(ml.BinaryClassification.Trainers.Gamsel(labelColumnName: "churned"))
            .Fit(ml.Data.LoadCsv(Path.Combine(AppContext.BaseDirectory, "Data", "churn.csv")));
        Dictionary<string, ShapeFunction> terms = model.GetAdditiveModel().Terms.ToDictionary(term => term.Name);

        Assert.Equal(
            ["signed_up", "signed_up.DayOfWeek", "region", "devices"],
            terms.Values.Where(term => term.Status == TermStatus.Zero).Select(term => term.Name));
        Assert.Equal(0.03, terms["monthly_fee"].Slope, 0.006);
        Assert.Equal(1, terms["age"].Evaluate(75) - terms["age"].Evaluate(50), 0.3);
        Assert.Equal(1.2, terms["signed_up.DayOfYear"].Evaluate(0) - terms["signed_up.DayOfYear"].Evaluate(183), 0.4);
    }
}
