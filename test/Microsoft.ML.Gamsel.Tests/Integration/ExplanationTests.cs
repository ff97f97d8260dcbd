using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Integration;

public class ExplanationTests
{
    private static readonly GamselOptions Sparse = new() { Lambda = 0.15, PathLength = 5 };

    private readonly MLContext _ml = new(1);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Permutation_importance_finds_the_signal_by_slot_and_by_name(bool useFeatureWeightFilter)
    {
        IDataView data = (Table.Regression(300, 4, 1, noise: 0.3) with { Names = ["line", "wave", "bowl", "noise"] }).View(_ml);
        RegressionPredictionTransformer<AdditiveModelParameters> model = _ml.Regression.Trainers.Gamsel(Sparse).Fit(data);

        double[] bySlot =
        [
            .. _ml.Regression.PermutationFeatureImportance(model, data, useFeatureWeightFilter: useFeatureWeightFilter)
            .Select(change => change.MeanSquaredError.Mean),
        ];
        var byName = _ml.Regression.PermutationFeatureImportance(
            _ml.Reloaded(model, data.Schema),
            data,
            useFeatureWeightFilter: useFeatureWeightFilter);

        Assert.Equal(4, bySlot.Length);
        Assert.All(bySlot[..3], rise => Assert.InRange(rise, 1, 4));
        Assert.All(bySlot[3..], rise => Assert.Equal(0, rise));
        Assert.All(["line", "wave", "bowl"], name => Assert.InRange(byName[name].MeanSquaredError.Mean, 1, 4));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Permutation_importance_works_for_classifiers(bool useFeatureWeightFilter)
    {
        IDataView data = (Table.Classification(400, 4, 1) with { Names = ["line", "wave", "bowl", "noise"] }).View(_ml);
        var model = _ml.BinaryClassification.Trainers.Gamsel(new GamselOptions { Lambda = 0.02, PathLength = 5 }).Fit(data);

        Assert.All(
            _ml.BinaryClassification.PermutationFeatureImportance(model, data, useFeatureWeightFilter: useFeatureWeightFilter)
                .Take(3),
            change => Assert.InRange(change.AreaUnderRocCurve.Mean, -0.5, -0.02));
        Assert.InRange(
            _ml.BinaryClassification.PermutationFeatureImportanceNonCalibrated(
                model,
                data,
                useFeatureWeightFilter: useFeatureWeightFilter)["line"].AreaUnderRocCurve.Mean,
            -0.5,
            -0.02);
    }

    [Fact]
    public void Permutation_importance_reads_the_offset()
    {
        Table table = Table.Regression(300, 4, 1, noise: 0.3);
        IDataView data = (table with { Offsets = [.. table.X.Select(x => x[0])] }).View(_ml);
        var model = _ml.Regression.Trainers.Gamsel(new GamselOptions { Lambda = 0.15, PathLength = 5, OffsetColumnName = "Offset" })
            .Fit(data);

        Assert.Equal(
            [false, true, true, false],
            _ml.Regression.PermutationFeatureImportance(model, data).Select(change => change.MeanSquaredError.Mean > 1));
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    public void The_bias_plus_the_feature_contributions_is_the_score(bool binary, bool expanded)
    {
        IDataView data = Customers.Featurized(_ml, 200);
        data = expanded ? _ml.Transforms.SplineBasis("Features").Fit(data).Transform(data) : data;
        var options = new GamselOptions { LabelColumnName = binary ? "Bought" : "Label", Lambda = 0.02, PathLength = 5 };
        (ITransformer model, IEstimator<ITransformer> explainer) = binary ? Classifier() : Regressor();

        IDataView scored = model.Transform(data);
        IDataView explained = _ml.Reloaded(explainer.Fit(scored), scored.Schema).Transform(scored);

        double bias = model.GetAdditiveModel().Bias;
        Fitting.AssertClose(model.Column(data), explained.GetColumn<float[]>("FeatureContributions").Select(row => bias + row.Sum()), 1e-5);
        Assert.Equal(data.Schema["Features"].SlotNames(), explained.Schema["FeatureContributions"].SlotNames());
        Assert.All(explained.GetColumn<float[]>("FeatureContributions").Zip(data.GetColumn<float[]>("Features")), row =>
            Assert.DoesNotContain(row.First.Zip(row.Second), slot => slot.First != 0 && slot.Second == 0));

        (ITransformer, IEstimator<ITransformer>) Regressor()
        {
            var fitted = _ml.Regression.Trainers.Gamsel(options).Fit(data);
            return (fitted, _ml.Transforms.CalculateFeatureContribution(fitted, 100, 100, normalize: false));
        }

        (ITransformer, IEstimator<ITransformer>) Classifier()
        {
            var fitted = _ml.BinaryClassification.Trainers.Gamsel(options).Fit(data);
            return (fitted, _ml.Transforms.CalculateFeatureContribution(fitted, 100, 100, normalize: false));
        }
    }

    [Fact]
    public void Feature_contributions_keep_the_largest_and_normalize_them()
    {
        Table table = Table.Regression(100, 4, 1);
        var model = _ml.Regression.Trainers.Gamsel(Sparse).Fit(table.View(_ml));
        IDataView explained = _ml.Transforms.CalculateFeatureContribution(model, 1, 1, normalize: true)
            .Fit(table.View(_ml))
            .Transform(table.View(_ml));

        Assert.All(explained.GetColumn<float[]>("FeatureContributions").Zip(table.X), row =>
        {
            double[] effects = [.. model.Model.Terms.Select(term => term.Evaluate(row.Second[term.Slot]))];
            Assert.All(effects.Zip(row.First), slot =>
                Assert.Equal(
                    slot.First == effects.Max() || slot.First == effects.Min() ? slot.First / effects.Max(Math.Abs) : 0,
                    slot.Second,
                    1e-5));
        });
    }
}
