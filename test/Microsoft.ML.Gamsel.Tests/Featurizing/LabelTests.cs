using Microsoft.Data.Analysis;
using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Featurizing;

/// <summary>The columns that a trainer reads: converted for it, and never among the features.</summary>
public class LabelTests
{
    private static readonly IDataView Data = Churn.Load(Churn.Lines);
    private static readonly float[] Expected = Churn.Scores(Churn.Train(Data), Data);

    private readonly MLContext _ml = new(1);

    [Theory]
    [InlineData("1", "0", null, false)]
    [InlineData("1", "-1", null, false)]
    [InlineData("TRUE", "false", null, false)]
    [InlineData("Y", "N", null, false)]
    [InlineData("10", "9", null, true)]
    [InlineData("some", "None", null, true)]
    [InlineData("left", "stayed", "Left", false)]
    [InlineData("0", "1", "0", false)]
    public void Any_two_values_are_a_binary_label(string yes, string no, string positive, bool isSaid)
    {
        IDataView data = Churn.Load(Churn.With("churned", (cell, _) => cell == "yes" ? yes : no));
        ITransformer model = Churn.Train(data, new TableOptions { Except = ["fold"], PositiveLabel = positive });

        Assert.Equal(Expected, Churn.Scores(model, data));
        Assert.Equal(Data.GetColumn<string>("churned").Select(cell => cell == "yes"), model.Transform(data).GetColumn<bool>("churned"));
        Assert.Equal(isSaid, model.GetAdditiveModel().Warnings.Any(warning => warning.Contains($"true where it is '{yes}'")));
    }

    [Fact]
    public void Rows_with_a_blank_label_are_skipped()
    {
        string[] lines = [.. Churn.Lines, .. Churn.With("churned", (_, i) => i % 2 == 0 ? "" : "NA")[1..11]];
        ITransformer model = Churn.Train(Churn.Load(lines));

        Assert.Equal((300, 10), (model.GetAdditiveModel().RowsUsed, model.GetAdditiveModel().RowsSkipped));
        Assert.Equal(Expected, Churn.Scores(model, Data));
    }

    [Fact]
    public void A_third_value_is_named()
    {
        IDataView data = Churn.Load(Churn.With("churned", (cell, i) => i == 5 ? "maybe" : cell));
        IDataView scored = Churn.Train(Data).Transform(data);

        Assert.Contains("'maybe', 'no', 'yes'", Assert.Throws<InvalidOperationException>(() => Churn.Train(data)).Message);
        Assert.Contains("the value 'maybe'", Churn.Refusal(() => scored.GetColumn<bool>("churned").ToArray()));
    }

    [Fact]
    public void A_word_in_a_numeric_label_is_named()
    {
        IDataView data = Churn.Load(Churn.With("age", (cell, i) => i == 5 ? "old" : cell));
        var pipeline = _ml.Transforms.FeaturizeTable().Append(_ml.Regression.Trainers.Gamsel("age"));
        Assert.Contains("'age' has the value 'old'", Assert.Throws<InvalidOperationException>(() => pipeline.Fit(data)).Message);
    }

    [Fact]
    public void Text_is_a_multiclass_label()
    {
        ITransformer model = _ml.Transforms.FeaturizeTable("fold")
            .Append(_ml.MulticlassClassification.Trainers.Gamsel(Churn.Quick("plan")))
            .Append(_ml.Transforms.Conversion.MapKeyToValue("Predicted", "PredictedLabel"))
            .Fit(Data);
        IDataView scored = model.Transform(Data);
        double accuracy = scored.GetColumn<string>("Predicted")
            .Zip(Data.GetColumn<string>("plan"))
            .Average(row => row.First == row.Second ? 1.0 : 0);

        Assert.Equal(["Basic", "Family", "Plus"], model.GetMulticlassAdditiveModel().ClassNames);
        Assert.Equal(accuracy, _ml.MulticlassClassification.Evaluate(scored, "plan").MicroAccuracy, 1e-9);
    }

    [Theory]
    [InlineData("monthly_fee", "use a regression trainer")]
    [InlineData("customer", "merge its rare values")]
    public void A_label_of_measurements_or_names_is_not_taken_for_classes(string label, string cure)
    {
        var pipeline = _ml.Transforms.FeaturizeTable().Append(_ml.MulticlassClassification.Trainers.Gamsel(label));

        Assert.Matches(
            $"'{label}' has \\d+ different values.*{cure}", Assert.Throws<InvalidOperationException>(() => pipeline.Fit(Data)).Message);
    }

    [Fact]
    public void A_doubtful_label_does_not_stop_its_row_from_being_scored()
    {
        ITransformer model = _ml.Transforms.FeaturizeTable()
            .Append(_ml.Regression.Trainers.Gamsel(Churn.Quick("y")))
            .Fit(Churn.Load(["y,x", .. Enumerable.Range(0, 30).Select(i => $"{1000 * (i % 7)},{i % 7}")]));

        Assert.Equal(Churn.Scores(model, Churn.Load(["x", "3"])), Churn.Scores(model, Churn.Load(["y,x", "\"3,000\",3"])));
    }

    [Fact]
    public void A_numeric_label_may_have_a_unit()
    {
        IDataView data = Churn.Load(Churn.With("age", (cell, _) => cell + " years"));
        ITransformer model = _ml.Transforms.FeaturizeTable().Append(_ml.Regression.Trainers.Gamsel(Churn.Quick("age"))).Fit(data);

        Assert.Equal(Data.GetColumn<float>("age"), model.Transform(data).GetColumn<float>("age"));
    }

    [Fact]
    public void The_trainers_own_columns_are_converted_and_left_out()
    {
        AdditiveModelParameters fit = _ml.Transforms.FeaturizeTable().Append(CountTrainer()).Fit(Counts()).GetAdditiveModel();

        Assert.Equal(["x"], fit.Terms.Select(term => term.Name));
        Assert.Equal((39, 1), (fit.RowsUsed, fit.RowsSkipped));
    }

    [Theory]
    [InlineData("claims", "label")]
    [InlineData("weight", "weight")]
    [InlineData("offset", "offset")]
    public void A_forgotten_column_is_refused_when_another_step_hides_the_trainer(string forgotten, string role)
    {
        string[] own = ["claims", "weight", "offset"];
        var pipeline = _ml.Transforms.Conversion.ConvertType([.. own.Select(name => new InputOutputColumnPair(name))])
            .Append(_ml.Transforms.FeaturizeTable([.. own.Except([forgotten])]))
            .Append(_ml.Transforms.NormalizeMinMax("Features"))
            .Append(CountTrainer());

        Assert.Contains($"the {role} column '{forgotten}'", Assert.Throws<ArgumentException>(() => pipeline.Fit(Counts())).Message);
    }

    [Fact]
    public void Another_models_features_do_not_count_as_forgotten()
    {
        ITransformer second = _ml.Transforms.Concatenate("Features", "Score", "devices")
            .Append(_ml.Regression.Trainers.Gamsel(Churn.Quick("age")))
            .Fit(Churn.Train(Data).Transform(Data));
        Assert.Equal(["Score", "devices"], second.GetAdditiveModel().Terms.Select(term => term.Name));
    }

    [Fact]
    public void A_weight_may_be_kept_as_a_feature_but_not_the_label()
    {
        Assert.Equal(["weight", "x"], Fit("weight").Terms.Select(term => term.Name));
        Assert.Contains("is the label", Assert.Throws<ArgumentException>(() => Fit("claims")).Message);

        AdditiveModelParameters Fit(string kept) =>
            _ml.Transforms.FeaturizeTable(new TableOptions { Keep = [kept] }).Append(CountTrainer()).Fit(Counts()).GetAdditiveModel();
    }

    private static DataFrame Counts()
    {
        IEnumerable<int> rows = Enumerable.Range(0, 40);
        return new DataFrame(
            new Int32DataFrameColumn("claims", rows.Select(i => i == 3 ? null : (int?)(i % 5))),
            new Int64DataFrameColumn("weight", rows.Select(i => 1L + i % 3)),
            new DoubleDataFrameColumn("offset", rows.Select(i => i % 7 / 10.0)),
            new StringDataFrameColumn("family", rows.Select(i => $"f{i / 2}")),
            new DoubleDataFrameColumn("x", rows.Select(i => Math.Sin(i))));
    }

    private AdditiveRegressionTrainer CountTrainer()
    {
        GamselOptions options = Churn.Quick("claims");
        options.Family = RegressionFamily.Poisson;
        options.ExampleWeightColumnName = "weight";
        options.OffsetColumnName = "offset";
        options.RowGroupColumnName = "family";
        return _ml.Regression.Trainers.Gamsel(options);
    }
}
