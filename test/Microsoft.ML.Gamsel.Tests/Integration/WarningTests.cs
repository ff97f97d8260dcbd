namespace Microsoft.ML.Gamsel.Tests.Integration;

public class WarningTests
{
    private static readonly Table Plain = Table.Regression(100, 4, 1);

    [Fact]
    public void A_model_keeps_every_warning_of_the_log_through_saving()
    {
        // The options, the reading and the solver each give a warning.
        var context = new LoggedContext();
        Table table = Plain.WithColumn(3, (_, _) => float.NaN) with
        {
            Y = [.. Plain.Y.Select((y, i) => i < 7 ? float.NaN : y)],
            Weights = [.. Plain.Y.Select((_, i) => i >= 98 ? 0f : 1)],
        };
        var options = new GamselOptions
        {
            Lambda = 0.01,
            Rule = SelectionRule.OneStandardError,
            MaximumNumberOfIterations = 1,
            Tolerance = 1e-12,
        };
        ITransformer model = table.Train(options, context.ML);
        AdditiveModelParameters loaded = context.ML.Reloaded(model, table.View(context.ML).Schema).GetAdditiveModel();

        Assert.Matches("^Rule and Metric.*Skipped 7 rows.*in every row.*did not converge", string.Concat(context.Warnings));
        Assert.Equal(context.Warnings, model.GetAdditiveModel().Warnings);
        Assert.Equal(context.Warnings, loaded.Path.At(0).Warnings);
        Assert.Equal(context.Warnings, AdditiveModel.FromJson(loaded.ToJson(includePath: false)).Warnings);
        Assert.Equal((91, 9), (loaded.RowsUsed, loaded.RowsSkipped));
        Assert.Contains("91 rows used, 9 skipped", loaded.Summary());
        Assert.All(context.Warnings, warning => Assert.Contains($"Warning: {warning}", loaded.Summary()));
    }

    [Fact]
    public void One_fit_does_not_inherit_the_warnings_of_another()
    {
        var ml = new MLContext(1);
        GamselTrainer trainer = ml.Regression.Trainers.Gamsel(new GamselOptions { Lambda = 0.1 });
        Assert.NotEmpty(trainer.Fit(Plain.WithColumn(3, (_, _) => float.NaN).View(ml)).Model.Warnings);

        AdditiveModelParameters clean = trainer.Fit(Plain.View(ml)).Model;
        Assert.Empty(clean.Warnings);
        Assert.DoesNotContain("Warning", clean.Summary());
    }

    [Fact]
    public void A_multiclass_model_names_the_class_and_warns_of_the_data_once()
    {
        var context = new LoggedContext();
        MLContext ml = context.ML;
        Customer[] customers = Customers.Simulate(200);
        ITransformer keys = ml.Transforms.Conversion.MapValueToKey("Label", "Tier")
            .Append(ml.Transforms.Concatenate("Features", "Age", "Income"))
            .Fit(ml.Data.LoadFromEnumerable([.. customers, customers[0] with { Tier = "gold" }]));
        IDataView data = keys.Transform(ml.Data.LoadFromEnumerable([.. customers, customers[0] with { Tier = "unknown" }]));
        ITransformer model = ml.MulticlassClassification.Trainers.Gamsel(new GamselOptions { Lambda = 0.05 }).Fit(data);
        MulticlassAdditiveModelParameters fit = ml.Reloaded(model, data.Schema).GetMulticlassAdditiveModel();

        Assert.Equal(context.Warnings, fit.Warnings);
        Assert.Collection(
            fit.Warnings,
            warning => Assert.StartsWith("Skipped 1 rows", warning),
            warning => Assert.Matches("^Class 'gold': .*no rows", warning));
        Assert.Equal([1, 1, 1, 2], fit.Classes.Select(one => one.Warnings.Count));
        Assert.StartsWith("200 rows used, 1 skipped", fit.Summary());
        Assert.All(fit.ClassNames, name => Assert.Contains($"Class '{name}' against the rest", fit.Summary()));
        Assert.Equal(fit.Warnings, fit.Summary().Split("Warning: ").Skip(1).Select(warning => warning.Trim()));
    }
}
