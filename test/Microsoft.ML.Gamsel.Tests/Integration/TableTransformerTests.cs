using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Integration;

/// <summary>The table transform among ML.NET's own parts.</summary>
public class TableTransformerTests
{
    private static readonly IDataView Data = Churn.Load(Churn.Lines);

    private readonly MLContext _ml = new(1);

    [Fact]
    public void It_gives_the_model_of_the_hand_built_pipeline()
    {
        var trainer = _ml.BinaryClassification.Trainers.Gamsel("churned");
        IDataView data = Churn.Load(Churn.With("region", (cell, _) => cell == "East" ? "" : cell));
        ITransformer table = _ml.Transforms.FeaturizeTable("fold", "customer", "signed_up").Append(trainer).Fit(data);
        ITransformer byHand = _ml.Transforms.Conversion.ConvertType("churned", outputKind: DataKind.Boolean)
            .Append(_ml.Transforms.Conversion.ConvertType("autopay"))
            .Append(_ml.Transforms.Categorical.OneHotEncoding([new("plan"), new("region")]))
            .Append(_ml.Transforms.Concatenate("Features", "plan", "region", "age", "monthly_fee", "support_calls", "autopay", "devices"))
            .Append(trainer)
            .Fit(data);

        Assert.Equal(byHand.GetAdditiveModel().Summary(), table.GetAdditiveModel().Summary());
        Assert.Equal(Churn.Scores(byHand, data), Churn.Scores(table, data));
    }

    [Fact]
    public void A_saved_model_predicts_rows_with_neither_label_nor_identifier()
    {
        ITransformer model = Churn.Train(Data);
        ITransformer loaded = _ml.Reloaded(model, Data.Schema);
        using PredictionEngine<Input, Output> engine = _ml.Model.CreatePredictionEngine<Input, Output>(loaded);
        var first = new Input(new DateTime(2022, 10, 26), "Family", "West", 59, 23.38, 3, true, 5);

        Assert.Equal(Churn.Scores(model, Data), Churn.Scores(loaded, Data));
        Assert.Equal(Churn.Scores(model, Data)[0], engine.Predict(first).Score);
        Assert.Equal(model.GetAdditiveModel().Summary(), loaded.GetAdditiveModel().Summary());
        Assert.Contains("'customer'", Assert.Single(((IEnumerable<ITransformer>)loaded).OfType<TableTransformer>().Single().Warnings));
    }

    [Fact]
    public void It_cross_validates_with_a_label_of_text()
    {
        var pipeline = _ml.Transforms.FeaturizeTable("fold").Append(_ml.BinaryClassification.Trainers.Gamsel(Churn.Quick()));
        var folds = _ml.BinaryClassification.CrossValidate(Data, pipeline, numberOfFolds: 2, labelColumnName: "churned");

        Assert.All(folds, fold => Assert.Equal("devices", fold.Model.GetAdditiveModel().Terms[^1].Name));
        Assert.InRange(folds.Average(fold => fold.Metrics.AreaUnderRocCurve), 0.6, 1);
    }

    [Fact]
    public void Names_and_warnings_outlive_a_cache_and_a_basis_transformer()
    {
        AdditiveModelParameters fit = _ml.Transforms.FeaturizeTable("fold", "age")
            .AppendCacheCheckpoint(_ml)
            .Append(_ml.Transforms.SplineBasis("Features"))
            .Append(_ml.Regression.Trainers.Gamsel(Churn.Quick("age")))
            .Fit(Data)
            .GetAdditiveModel();

        Assert.Equal(["churned", "signed_up", "signed_up.DayOfYear"], fit.Terms.Take(3).Select(term => term.Name));
        Assert.Contains(fit.Warnings, warning => warning.Contains("'customer' was set aside"));
    }

    [Fact]
    public void A_files_text_is_found_through_a_shuffle_a_filter_and_a_cache()
    {
        string[] codes = ["250.1", "250.10", "V45"];
        TableTransformer table = _ml.Transforms.FeaturizeTable().Fit(Churn.Load(["Code,Slot", .. codes.Select(code => $"{code},0")]));
        IDataView data = _ml.Data.ShuffleRows(Churn.Load(["Code,Slot", .. Enumerable.Range(0, 60).Select(i => $"{codes[i % 2]},{i % 2}")]));
        IDataView kept = _ml.Data.FilterByCustomPredicate<Coded>(_ml.Data.Cache(_ml.Data.SkipRows(data, 7)), row => row.Slot > 1);

        Assert.Equal(Enumerable.Repeat(1f, 53), Churn.Vectors(table, kept).Select(row => row[(int)row[^1]]));
    }

    [Fact]
    public void An_edited_multiclass_model_takes_the_place_of_a_loaded_one()
    {
        ITransformer model = _ml.Transforms.FeaturizeTable("fold")
            .Append(_ml.MulticlassClassification.Trainers.Gamsel(Churn.Quick("plan")))
            .Fit(Data);
        ITransformer loaded = _ml.Reloaded(model, Data.Schema);
        MulticlassAdditiveModelParameters edited = loaded.GetMulticlassAdditiveModel().Edit(one => one.RemoveTerm("monthly_fee"));
        string[] names = Churn.Lines[0].Split(',');
        double expected = Churn.Lines[1..]
            .Select(line => names.Zip(line.Split(',')).ToDictionary())
            .Average(row => -Math.Log(edited.Score(RawRow.From(row))[edited.ClassNames.ToList().IndexOf(row["plan"])]));

        Assert.Equal(expected, Loss(_ml.Model.WithMulticlassAdditiveModel(loaded, edited)), 1e-6);
        Assert.NotEqual(expected, Loss(model), 1e-3);

        double Loss(ITransformer scorer) => _ml.MulticlassClassification.Evaluate(scorer.Transform(Data), "plan").LogLoss;
    }

    private sealed class Coded
    {
        public float Slot { get; set; }
    }

    private sealed record Input(
        DateTime Signed_up, string Plan, string Region, int Age, double Monthly_fee, float Support_calls, bool Autopay, byte Devices);

    private sealed class Output
    {
        public float Score { get; set; }
    }
}
