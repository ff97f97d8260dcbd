using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Integration;

public class ThresholdTests
{
    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void Another_step_keeps_a_changed_threshold(bool hasOffset, bool isReloaded)
    {
        const float Threshold = 1.25f;
        var ml = new MLContext(1);
        Table table = Table.Classification(300, 3, 1);
        IDataView data = (table with { Offsets = [.. table.X.Select(x => x[0] / 2)] }).View(ml);
        var options = new GamselOptions { Lambda = 0.01, PathLength = 6, OffsetColumnName = hasOffset ? "Offset" : null };
        ITransformer model = new TransformerChain<ITransformer>(
            ml.BinaryClassification.ChangeModelThreshold(ml.BinaryClassification.Trainers.Gamsel(options).Fit(data), Threshold));

        ITransformer stepped = ml.Model.WithPathStep(isReloaded ? ml.Reloaded(model, data.Schema) : model, 4);
        double[] scores = stepped.Column(data);

        Assert.Contains(scores, score => score is > 0 and < Threshold);
        Assert.Equal(scores.Select(score => score > Threshold), stepped.Transform(data).GetColumn<bool>("PredictedLabel"));
    }
}
