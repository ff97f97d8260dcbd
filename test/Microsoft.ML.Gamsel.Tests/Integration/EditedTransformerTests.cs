using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Integration;

public class EditedTransformerTests
{
    private static readonly MLContext _ml = new(1);
    private static readonly IDataView _data = _ml.Data.LoadFromEnumerable(Customers.Simulate(300));

    [Theory]
    [InlineData(null)]
    [InlineData("Features")]
    [InlineData("Expanded")]
    public void An_edited_model_scores_saves_and_loads_in_its_pipeline(string expandedColumn)
    {
        ITransformer model = Train(expandedColumn);
        double[] original = model.Column(_data);
        AdditiveModelParameters edited = model.GetAdditiveModel()
            .MakeIncreasing("Age")
            .SetLevelEffect("City", "Oslo", 3)
            .RemoveTerm("Income");
        float[][] rows = [.. Customers.Featurize(_ml).Fit(_data).Transform(_data).GetColumn<float[]>("Features")];

        ITransformer changed = _ml.Model.WithAdditiveModel(model, edited);
        ITransformer loaded = _ml.Reloaded(changed, _data.Schema);

        Assert.Equal(rows.Select(row => (double)edited.Score(row)), changed.Column(_data));
        Assert.Equal(changed.Column(_data), loaded.Column(_data));
        Assert.Equal(
            edited.Score(rows[0]),
            _ml.Model.CreatePredictionEngine<Customer, Scored>(loaded).Predict(Customers.Simulate(1)[0]).Score);
        Assert.Equal(edited.Edits, loaded.GetAdditiveModel().Edits);
        Assert.Equal(original.Average(), loaded.Column(_data).Average(), 0.01);
        Assert.InRange(Fitting.Distance(original, loaded.Column(_data)), 1, 10);
        Assert.Equal(original, model.Column(_data));
        Fitting.AssertClose(original, _ml.Model.WithAdditiveModel(loaded, model.GetAdditiveModel()).Column(_data), 1e-5);
    }

    [Fact]
    public void An_edited_classifier_keeps_its_threshold_and_offset()
    {
        const float Threshold = 1.25f;
        Table table = Table.Classification(300, 3, 1);
        table = table with { Offsets = [.. table.X.Select(x => x[0] / 2)] };
        IDataView data = table.View(_ml);
        var options = new GamselOptions { Lambda = 0.01, PathLength = 6, OffsetColumnName = "Offset" };
        ITransformer model = _ml.BinaryClassification.ChangeModelThreshold(
            _ml.BinaryClassification.Trainers.Gamsel(options).Fit(data), Threshold);
        AdditiveModelParameters edited = model.GetAdditiveModel().MakeIncreasing("Features[1]");

        ITransformer loaded = _ml.Reloaded(_ml.Model.WithAdditiveModel(model, edited), data.Schema);
        double[] scores = loaded.Column(data);

        Fitting.AssertClose(edited.LinkScores(table), scores, 1e-6);
        Assert.Contains(scores, score => score is > 0 and < Threshold);
        Assert.Equal(scores.Select(score => score > Threshold), loaded.Transform(data).GetColumn<bool>("PredictedLabel"));
    }

    [Fact]
    public void A_model_that_would_score_wrongly_is_refused()
    {
        var model = (TransformerChain<ITransformer>)Train("Features");
        AdditiveModelParameters edited = model.GetAdditiveModel().RemoveTerm("Age");
        IDataView reordered = _ml.Data.LoadFromEnumerable(Customers.Simulate(300).OrderBy(row => row.City, StringComparer.Ordinal));

        AssertRefused("BasisTransformer", model.LastTransformer, edited);
        AssertRefused("'City'", Train(null, reordered), edited);
        AssertRefused("values", Table.Regression(50, 3, 1).Train(Options()), edited);
        AssertRefused("classifier", Table.Classification(50, 3, 1).Train(Options()), edited);
    }

    private static GamselOptions Options(string features = "Features") =>
        new() { Lambda = 0.01, PathLength = 4, FeatureColumnName = features };

    private static ITransformer Train(string expandedColumn, IDataView data = null)
    {
        IEstimator<ITransformer> features = Customers.Featurize(_ml);
        if (expandedColumn is not null)
            features = features.Append(_ml.Transforms.SplineBasis(expandedColumn, "Features"));
        return features.Append<ITransformer>(_ml.Regression.Trainers.Gamsel(Options(expandedColumn ?? "Features"))).Fit(data ?? _data);
    }

    private static void AssertRefused(string cause, ITransformer transformer, AdditiveModelParameters model) => Assert.Contains(
        cause, Assert.Throws<ArgumentException>(() => _ml.Model.WithAdditiveModel(transformer, model)).Message, StringComparison.Ordinal);

    private sealed class Scored
    {
        public float Score { get; set; }
    }
}
