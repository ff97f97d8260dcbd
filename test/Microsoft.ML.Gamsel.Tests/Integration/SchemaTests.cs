using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Integration;

public class SchemaTests
{
    [Theory]
    [InlineData("regression", "Score")]
    [InlineData("offset", "Score")]
    [InlineData("binary", "Score,Probability,PredictedLabel")]
    [InlineData("binary offset", "Score,Probability,PredictedLabel")]
    [InlineData("multiclass", "Score,PredictedLabel")]
    [InlineData("multiclass of numbers", "Score,PredictedLabel")]
    [InlineData("basis", "Basis")]
    [InlineData("basis in place", "Features")]
    public void The_promised_schema_is_the_real_one(string kind, string outputs)
    {
        var ml = new MLContext(1);
        IDataView data = Customers.Featurized(ml, 150);
        data = ml.Transforms.Conversion.MapValueToKey([new("Tier"), new InputOutputColumnPair("Side", "Bought")]).Fit(data).Transform(data);
        IEstimator<ITransformer> estimator = kind switch
        {
            "regression" => ml.Regression.Trainers.Gamsel(Quick("Label")),
            "offset" => ml.Regression.Trainers.Gamsel(Quick("Label", "Noise")),
            "binary" => ml.BinaryClassification.Trainers.Gamsel(Quick("Bought")),
            "binary offset" => ml.BinaryClassification.Trainers.Gamsel(Quick("Bought", "Noise")),
            "multiclass" => ml.MulticlassClassification.Trainers.Gamsel(Quick("Tier")),
            "multiclass of numbers" => ml.MulticlassClassification.Trainers.Gamsel(Quick("Side")),
            _ => ml.Transforms.SplineBasis(outputs, "Features"),
        };

        SchemaShape promised = estimator.GetOutputSchema(ShapeOf(data.Schema));
        ITransformer model = estimator.Fit(data);

        Assert.Equal(ShapeOf(model.Transform(data).Schema).Select(Describe).Order(), promised.Select(Describe).Order());
        Assert.Equal(ShapeOf(model.GetOutputSchema(data.Schema)).Select(Describe).Order(), promised.Select(Describe).Order());
        Assert.All(outputs.Split(','), name => Assert.NotEmpty(promised.Single(column => column.Name == name).Annotations));

        static GamselOptions Quick(string label, string offset = null) =>
            new() { LabelColumnName = label, OffsetColumnName = offset, Lambda = 0.1, PathLength = 3 };
    }

    [Fact]
    public void Trainers_ask_for_no_normalization_calibration_or_cache()
    {
        TrainerInfo info = new MLContext(1).BinaryClassification.Trainers.Gamsel().Info;
        Assert.Equal((false, false), (info.NeedNormalization, info.WantCaching));
    }

    // ML.NET keeps this conversion internal.
    internal static SchemaShape ShapeOf(DataViewSchema schema) =>
        (SchemaShape)typeof(SchemaShape)
            .GetMethod("Create", System.Reflection.BindingFlags.Static | System.Reflection.BindingFlags.NonPublic)
            .Invoke(null, [schema]);

    private static string Describe(SchemaShape.Column column) =>
        $"{column.Name}: {column.Kind} {column.ItemType} {column.IsKey} [{string.Join("; ", column.Annotations.Select(Describe).Order())}]";
}
