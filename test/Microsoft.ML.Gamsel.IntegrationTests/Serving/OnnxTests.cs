namespace Microsoft.ML.Gamsel.IntegrationTests.Serving;

public class OnnxTests
{
    [Theory]
    [InlineData("regression")]
    [InlineData("binary")]
    [InlineData("binary with an offset")]
    [InlineData("multiclass")]
    [InlineData("one versus all")]
    [InlineData("bases before another trainer")]
    [InlineData("bases alone")]
    [InlineData("a table before another trainer")]
    public void Export_is_refused_with_the_ways_to_serve_a_model(string kind)
    {
        var ml = new MLContext(1);
        var options = new GamselOptions { Lambda = 0.05, PathLength = 2 };
        options.OffsetColumnName = kind == "binary with an offset" ? "Offset" : null;
        IEstimator<ITransformer> keys = ml.Transforms.Conversion.MapValueToKey("Label");
        GamselBinaryTrainer binary = ml.BinaryClassification.Trainers.Gamsel(options);
        IEstimator<ITransformer> pipeline = kind switch
        {
            "regression" => ml.Regression.Trainers.Gamsel(options),
            "multiclass" => keys.Append(ml.MulticlassClassification.Trainers.Gamsel(options)),
            "one versus all" => keys.Append(ml.MulticlassClassification.Trainers.OneVersusAll(binary)),
            "bases before another trainer" =>
                ml.Transforms.SplineBasis("Features").Append(ml.Regression.Trainers.Sdca(maximumNumberOfIterations: 1)),
            "bases alone" => ml.Transforms.SplineBasis("Features"),
            "a table before another trainer" =>
                ml.Transforms.FeaturizeTable().Append(ml.Regression.Trainers.Sdca(maximumNumberOfIterations: 1)),
            _ => binary,
        };
        IDataView data = (Table.Classification(100, 3, 1) with { IsBinary = pipeline == binary }).View(ml);
        ITransformer model = pipeline.Fit(data);

        Exception refusal = Assert.Throws<NotSupportedException>(() => ml.Model.ConvertToOnnx(model, data, Stream.Null));
        Assert.Matches("ONNX.*Model.Save", refusal.Message);
    }
}
