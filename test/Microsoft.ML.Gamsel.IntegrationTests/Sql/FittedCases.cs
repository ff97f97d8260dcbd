using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.IntegrationTests.Sql;

/// <summary>Trained pipelines, whose Score column the database is to match.</summary>
internal static class FittedCases
{
    public static SqlCase Concrete() => Of(Table.Concrete, new GamselOptions());

    public static SqlCase ConcreteWithPairs()
    {
        SqlCase fitted = Of(Table.Concrete, new GamselOptions { MaximumNumberOfPairs = 3 });
        Assert.NotEmpty(fitted.Model.Pairs);
        return fitted;
    }

    public static SqlCase EditedConcrete() => Of(Table.Concrete, new GamselOptions(), fit => fit
        .MakeIncreasing("age")
        .Flatten("water", 160, 192)
        .SetEffect("fly_ash", double.NegativeInfinity, 94.1, -1)
        .RemoveTerm("cement"));

    public static SqlCase Claims()
    {
        Table table = Table.Simulate(600, 3, 1, (x, random) => MathNet.Numerics.Distributions.Poisson.Sample(random, Math.Exp(Math.Sin(2 * x[0]) + x[1] / 2)));
        table = table.WithColumn(0, (x, row) => row % 11 == 0 ? float.NaN : MathF.Exp(4 * x));
        table = table with { Offsets = [.. table.X.Select(x => x[1] / 2)], Names = ["income", "years", "noise"] };
        return Of(table, new GamselOptions { Family = RegressionFamily.Poisson, Lambda = 0.005 });
    }

    public static SqlCase OneHotClassifier()
    {
        var ml = new MLContext(1);
        Customer[] rows = [.. Customers.Simulate(400).Select(row => row with { City = row.City.Replace("Lima", MadeUpCases.Injection).Replace("Pune", "") })];
        var options = new GamselOptions { LabelColumnName = "Bought", Lambda = 0.005 };
        ITransformer model = Customers.Featurize(ml).Append(ml.BinaryClassification.Trainers.Gamsel(options)).Fit(ml.Data.LoadFromEnumerable(rows));

        rows = [.. rows, rows[0] with { City = "Atlantis" }, rows[0] with { City = "oslo" }, rows[0] with { City = "Oslo " }];
        Column[] columns =
        [
            Column.Of("Age", rows.Select(row => (double)row.Age)),
            Column.Of("Income", rows.Select(row => (double)row.Income)),
            Column.Of("Noise", rows.Select(row => (double)row.Noise)),
            Column.Of("City", rows.Select(row => row.City)),
            Column.Of("Plan", rows.Select(row => row.Plan)),
        ];
        return new SqlCase(Saved(model), columns, model.Column(ml.Data.LoadFromEnumerable(rows)));
    }

    private static AdditiveModel Saved(ITransformer model) => AdditiveModel.FromJson(model.GetAdditiveModel().ToJson(includePath: false));

    private static SqlCase Of(Table table, GamselOptions options, Func<AdditiveModelParameters, AdditiveModelParameters> edit = null)
    {
        ITransformer model = table.Train(options);
        if (edit is not null)
            model = new MLContext(1).Model.WithAdditiveModel(model, edit(model.GetAdditiveModel()));

        // By way of decimals, the database holds the 94.1 of a file, and not the nearest single.
        IEnumerable<Column> columns = table.Names.Select((name, j) =>
            Column.Of(name, table.X.Select(x => float.IsNaN(x[j]) ? double.NaN : double.Parse($"{x[j]}", null))));
        if (table.Offsets is not null)
            columns = columns.Append(Column.Of("Offset", table.Offsets.Select(offset => (double)offset)));
        return new SqlCase(Saved(model), [.. columns], [.. model.Scores(table).Select(score => (double)score)]);
    }
}
