using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Integration;

public class PipelineTests
{
    private readonly MLContext _ml = new(1);

    private IDataView Train => _ml.Data.LoadFromEnumerable(Customers.Simulate(500));

    private IDataView Test => _ml.Data.LoadFromEnumerable(Customers.Simulate(400, seed: 2));

    [Fact]
    public void Regression_is_evaluated_and_predicted_row_by_row()
    {
        ITransformer model = Customers.Featurize(_ml).Append(_ml.Regression.Trainers.Gamsel()).Fit(Train);
        Customer[] rows = Customers.Simulate(400, seed: 2);
        double[] scores = model.Column(Test);

        RegressionMetrics metrics = _ml.Regression.Evaluate(model.Transform(Test));
        Assert.Equal(rows.Zip(scores, (row, score) => Math.Pow(row.Label - score, 2)).Average(), metrics.MeanSquaredError, 1e-6);
        Assert.InRange(metrics.RootMeanSquaredError, 0.45, 0.56);
        using PredictionEngine<Customer, Scored> engine = _ml.Model.CreatePredictionEngine<Customer, Scored>(model);
        Assert.Equal(scores, rows.Select(row => (double)engine.Predict(row).Score));
    }

    [Theory]
    [InlineData(null)]
    [InlineData("Noise")]
    public void A_classifier_gives_log_odds_their_probability_and_its_label(string offset)
    {
        ITransformer model = Customers.Featurize(_ml)
            .Append(
                _ml.BinaryClassification.Trainers.Gamsel(
                    new GamselOptions { LabelColumnName = "Bought", OffsetColumnName = offset }))
            .Fit(Train);

        Assert.InRange(_ml.BinaryClassification.Evaluate(model.Transform(Test), "Bought").AreaUnderRocCurve, 0.9, 1);
        using PredictionEngine<Customer, Classified> engine = _ml.Model.CreatePredictionEngine<Customer, Classified>(model);
        Assert.All(Customers.Simulate(50, seed: 2), row =>
        {
            Classified result = engine.Predict(row);
            Assert.Equal(1 / (1 + Math.Exp(-result.Score)), result.Probability, 1e-6);
            Assert.Equal(result.Score > 0, result.PredictedLabel);
        });
        Assert.Equal(model.Column(Test, "Probability"), _ml.Reloaded(model, Train.Schema).Column(Test, "Probability"));
    }

    [Fact]
    public void Every_task_is_cross_validated()
    {
        IEstimator<ITransformer> features = Customers.Featurize(_ml);
        Assert.All(_ml.Regression.CrossValidate(Train, features.Append(_ml.Regression.Trainers.Gamsel()), 2), fold =>
        {
            Assert.InRange(fold.Metrics.RSquared, 0.9, 1);
            Assert.Equal(TermStatus.Nonlinear, fold.Model.GetAdditiveModel().Term("Age").Status);
        });
        Assert.All(
            _ml.BinaryClassification.CrossValidate(
                Train,
                features.Append(_ml.BinaryClassification.Trainers.Gamsel(Fixed("Bought"))),
                2,
                "Bought"),
            fold => Assert.InRange(fold.Metrics.Accuracy, 0.75, 1));
        IDataView keyed = _ml.Transforms.Conversion.MapValueToKey("Tier").Fit(Train).Transform(Train);
        Assert.All(
            _ml.MulticlassClassification.CrossValidate(
                keyed,
                features.Append(_ml.MulticlassClassification.Trainers.Gamsel(Fixed("Tier"))),
                2,
                "Tier"),
            fold => Assert.InRange(fold.Metrics.MicroAccuracy, 0.6, 1));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void One_versus_all_agrees_with_the_multiclass_trainer(bool useProbabilities)
    {
        IEstimator<ITransformer> features = Customers.Featurize(_ml).Append(_ml.Transforms.Conversion.MapValueToKey("Tier"));
        ITransformer own = features.Append(_ml.MulticlassClassification.Trainers.Gamsel(Fixed("Tier"))).Fit(Train);
        ITransformer generic = features.Append(_ml.MulticlassClassification.Trainers.OneVersusAll(
            _ml.BinaryClassification.Trainers.Gamsel(Fixed("Tier")), "Tier", useProbabilities: useProbabilities)).Fit(Train);
        generic = _ml.Reloaded(generic, Train.Schema);

        Assert.Equal(own.Transform(Test).GetColumn<uint>("PredictedLabel"), generic.Transform(Test).GetColumn<uint>("PredictedLabel"));
        if (useProbabilities)
            Fitting.AssertClose(Flat(own), Flat(generic), 1e-5);

        double[] Flat(ITransformer model) =>
        [
            .. model.Transform(Test).GetColumn<float[]>("Score").SelectMany(row => row).Select(value => (double)value),
        ];
    }

    [Fact]
    public void Multiclass_gives_probabilities_named_classes_and_their_shapes()
    {
        ITransformer model = Customers.Featurize(_ml).Append(_ml.Transforms.Conversion.MapValueToKey("Tier"))
            .Append(_ml.MulticlassClassification.Trainers.Gamsel("Tier"))
            .Append(_ml.Transforms.Conversion.MapKeyToValue("Predicted", "PredictedLabel"))
            .Fit(Train);
        model = _ml.Reloaded(model, Train.Schema);
        IDataView scored = model.Transform(Test);
        MulticlassAdditiveModelParameters fit = model.GetMulticlassAdditiveModel();

        Assert.Equal(["high", "low", "middle"], fit.ClassNames.Order());
        Assert.Equal(fit.ClassNames, scored.Schema["Score"].SlotNames());
        Assert.All(fit.ClassNames.Zip(fit.Classes).Where(pair => pair.First != "middle"), pair =>
            Assert.Equal(pair.First == "high", pair.Second.Term("Income").Slope > 0));
        Assert.All(scored.GetColumn<float[]>("Score").Zip(scored.GetColumn<float[]>("Features"), scored.GetColumn<string>("Predicted")), row =>
        {
            double[] alone = [.. fit.Classes.Select(one => 1 / (1 + Math.Exp(-one.Score(row.Second))))];
            Assert.All(alone.Zip(row.First), pair => Assert.Equal(pair.First / alone.Sum(), pair.Second, 1e-5));
            Assert.Equal(fit.ClassNames[Array.IndexOf(row.First, row.First.Max())], row.Third);
        });
        Assert.InRange(_ml.MulticlassClassification.Evaluate(scored, "Tier").LogLossReduction, 0.3, 1);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Any_step_of_the_path_becomes_a_transformer(bool binary)
    {
        IEstimator<ITransformer> trainer = binary
            ? _ml.BinaryClassification.Trainers.Gamsel(Fixed("Bought"))
            : _ml.Regression.Trainers.Gamsel(Fixed("Label"));
        ITransformer model = Customers.Featurize(_ml).Append(trainer).Fit(Train);
        AdditiveModelParameters expected = model.GetAdditiveModel().Path.At(4);

        ITransformer early = _ml.Reloaded(_ml.Model.WithPathStep(_ml.Reloaded(model, Train.Schema), 4), Train.Schema);

        Assert.Equal(4, early.GetAdditiveModel().Path.SelectedIndex);
        Assert.Equal(model.Transform(Test).GetColumn<float[]>("Features").Select(row => (double)expected.Score(row)), early.Column(Test));
        Assert.NotEqual(model.Column(Test), early.Column(Test));
        Assert.Equal(binary, early.Transform(Test).Schema.GetColumnOrNull("Probability") is not null);
        Assert.Contains("step", Assert.Throws<ArgumentOutOfRangeException>(() => _ml.Model.WithPathStep(model, 10)).Message);
    }

    private static GamselOptions Fixed(string label) => new() { LabelColumnName = label, Lambda = 0.01, PathLength = 10 };

    private sealed class Scored
    {
        public float Score { get; set; }
    }

    private sealed class Classified
    {
        public float Score { get; set; }

        public float Probability { get; set; }

        public bool PredictedLabel { get; set; }
    }
}
