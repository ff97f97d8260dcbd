using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.IntegrationTests.Sql;

/// <summary>Trained pipelines, whose Score column the database is to match.</summary>
internal static class FittedCases
{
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
        Table table = Table.Simulate(600, 3, 1, (x, random) =>
            MathNet.Numerics.Distributions.Poisson.Sample(random, Math.Exp(Math.Sin(2 * x[0]) + x[1] / 2)));
        table = table.WithColumn(0, (x, row) => row % 11 == 0 ? float.NaN : MathF.Exp(4 * x));
        table = table with { Offsets = [.. table.X.Select(x => x[1] / 2)], Names = ["income", "years", "noise"] };
        return Of(table, new GamselOptions { Family = RegressionFamily.Poisson, Lambda = 0.005 });
    }

    public static SqlCase RandomSlopesAndCycle()
    {
        Table table = Table.Simulate(400, 3, 1, (x, random) =>
        {
            x[0] = random.Next(20);
            return Math.Sin(x[0]) + Math.Cos(x[0]) * x[1] + Math.Sin(Math.PI * x[2]) + 0.3 * random.Normal();
        });
        FeatureOptions[] features = [new() { Name = "school", RandomSlopes = ["hours"] }, new() { Name = "phase", Period = 2 }];
        SqlCase fitted = Of(table with { Names = ["school", "hours", "phase"] }, new GamselOptions { Features = [.. features] });
        Assert.NotNull(Assert.Single(fitted.Model.Pairs).RandomStandardDeviation);
        return fitted;
    }

    public static SqlCase OneHotClassifier()
    {
        var ml = new MLContext(1);
        Customer[] rows =
        [
            .. Customers.Simulate(400)
            .Select(row => row with { City = row.City.Replace("Lima", MadeUpCases.Injection).Replace("Pune", "") }),
        ];
        var options = new GamselOptions { LabelColumnName = "Bought", Lambda = 0.005 };
        ITransformer model = Customers.Featurize(ml)
            .Append(ml.BinaryClassification.Trainers.Gamsel(options))
            .Fit(ml.Data.LoadFromEnumerable(rows));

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

    public static SqlCase OneHotOfOtherTypes()
    {
        var ml = new MLContext(1);
        Customer[] rows = [.. Customers.Simulate(200).Select(row => row with { Age = MathF.Round(row.Age / 10) / 10 })];
        IDataView data = ml.Data.LoadFromEnumerable(rows);
        ITransformer model = ml.Transforms.Categorical.OneHotEncoding([new("Age"), new("Bought")])
            .Append(ml.Transforms.Concatenate("Features", "Age", "Bought"))
            .Append(ml.Regression.Trainers.Gamsel(new GamselOptions { Lambda = 0.001, PathLength = 3 }))
            .Fit(data);
        Assert.Equal([TermStatus.Categorical, TermStatus.Categorical], model.GetAdditiveModel().Statuses());

        Column[] columns =
        [
            Column.Of("Age", rows.Select(row => Math.Round(row.Age, 1))),
            new("Bought", "boolean", [.. rows.Select(row => (object)row.Bought)]),
        ];
        return new SqlCase(Saved(model), columns, model.Column(data));
    }

    // Its dates span 1970, and the database has them with offsets, which do not count.
    public static SqlCase WholeTable()
    {
        var ml = new MLContext(1);
        var random = new Random(1);
        Visit[] rows = [.. Enumerable.Range(0, 500).Select(_ => Visit.Draw(random))];
        var options = new GamselOptions { Lambda = 0.002, PathLength = 5 };
        ITransformer model = ml.Transforms.FeaturizeTable()
            .Append(ml.Regression.Trainers.Gamsel(options))
            .Fit(ml.Data.LoadFromEnumerable(rows));
        Assert.Equal(9, model.GetAdditiveModel().Terms.Count(term => term.Status != TermStatus.Zero));

        DateTime[] dates = [default, new(1972, 12, 31, 23, 59, 59, 999), new(1972, 2, 29), new(1900, 3, 1, 0, 0, 1), new(2100, 1, 1)];
        rows =
        [
            .. rows.Take(200),
            .. dates.Select(date => rows[0] with { When = date }),
            rows[0] with { Shop = "new" },
            rows[0] with { Shop = null },
        ];
        string[] offsets = ["", "+05:30", "Z", "-08:00"];
        Column[] columns =
        [
            new(
                "When",
                "timestamp",
                [
                    .. rows.Select((row, i) =>
                        row.When == default && i % 2 == 1 ? null : $"{row.When:yyyy-MM-dd HH:mm:ss.FFF}{offsets[i % 4]}"),
                ]),
            Column.Of("Shop", rows.Select(row => row.Shop)),
            new("Member", "boolean", [.. rows.Select(row => (object)row.Member)]),
            new("Coupon", "boolean", [.. rows.Select(row => float.IsNaN(row.Coupon) ? null : row.Coupon == 1 ? "true" : "false")]),
            new("Cents", "bigint", [.. rows.Select(row => (object)row.Cents)]),
            new("Weight", "numeric", [.. rows.Select(row => (object)row.Weight)]),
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

    private sealed record Visit(DateTime When, string Shop, bool Member, float Coupon, long Cents, double Weight)
    {
        public float Label { get; init; }

        public static Visit Draw(Random random)
        {
            var visit = new Visit(
                random.Next(10) == 0 ? default : new DateTime(1968, 1, 1).AddMilliseconds(random.NextInt64(5L * 365 * 86_400_000)),
                ((string[])["north", "south", "", MadeUpCases.Injection])[random.Next(4)],
                random.Next(2) == 0,
                random.Next(3) is < 2 and int coupon ? coupon : float.NaN,
                5_000_000_000 + 1000 * random.Next(50) + 1,
                Math.Round(random.Normal(), 2));
            DateTime when = visit.When;
            double ofDate = when.Year % 5 + Math.Sin(when.DayOfYear / 58.0) + (int)when.DayOfWeek / 2.0 + Math.Cos(when.Hour / 3.8);
            double ofRest = visit.Shop.Length % 3 + (visit.Member ? 1 : 0) + (visit.Coupon == 1 ? 1 : 0)
                + visit.Cents % 100_000 / 2e4 + visit.Weight;
            return visit with { Label = (float)(ofDate + ofRest + 0.2 * random.Normal()) };
        }
    }
}
