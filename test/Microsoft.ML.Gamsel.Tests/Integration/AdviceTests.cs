using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Integration;

// Each test reads an error's advice, and then follows it.
public class AdviceTests
{
    private static readonly GamselOptions Quick = new() { Lambda = 0.02, PathLength = 3 };
    private static readonly Table Rows = Table.Classification(200, 3, 1);

    private readonly MLContext _ml = new(1);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_binary_label_of_text_or_of_keys_is_mapped(bool isKey)
    {
        IDataView data = Labelled(y => y == 1 ? "churned" : "stayed");
        data = isKey ? Apply(_ml.Transforms.Conversion.MapValueToKey("Label"), data) : data;
        GamselBinaryTrainer trainer = _ml.BinaryClassification.Trainers.Gamsel(Quick);

        Assert.Matches(isKey ? @"'Label'.*MapKeyToValue.*MapValue\b" : @"'Label'.*MapValue\b", Refusal(trainer, data));
        data = isKey ? Apply(_ml.Transforms.Conversion.MapKeyToValue("Label"), data) : data;
        data = Apply(_ml.Transforms.Conversion.MapValue("Label", new Dictionary<string, bool> { ["churned"] = true }), data);
        Assert.Equal(Rows.Fit(Quick).ToJson(), trainer.Fit(data).GetAdditiveModel().ToJson());
    }

    [Fact]
    public void A_binary_label_of_numbers_is_converted_only_if_they_are_0_and_1()
    {
        IDataView data = Labelled(y => y + 1);
        GamselBinaryTrainer trainer = _ml.BinaryClassification.Trainers.Gamsel(Quick);

        Assert.Matches(@"0 and 1.*ConvertType.*MapValue\b", Refusal(trainer, data));
        data = Apply(_ml.Transforms.Conversion.MapValue("Label", new Dictionary<float, bool> { [2] = true }), data);
        Assert.Equal(Rows.Fit(Quick).ToJson(), trainer.Fit(data).GetAdditiveModel().ToJson());
    }

    [Fact]
    public void A_key_where_a_number_belongs_is_mapped_back()
    {
        IDataView data = Apply(_ml.Transforms.Conversion.MapValueToKey("Label"), Labelled(y => y));
        GamselTrainer trainer = _ml.Regression.Trainers.Gamsel(Quick);

        Assert.Matches("'Label'.*MapKeyToValue", Refusal(trainer, data));
        data = Apply(_ml.Transforms.Conversion.MapKeyToValue("Label"), data);
        Assert.Equal((Rows with { IsBinary = false }).Fit(Quick).ToJson(), trainer.Fit(data).Model.ToJson());
    }

    [Fact]
    public void Features_that_are_keys_are_made_a_vector()
    {
        IDataView data = _ml.Data.LoadFromEnumerable(Customers.Simulate(200));
        data = Apply(_ml.Transforms.Conversion.MapValueToKey("Features", "City"), data);
        GamselTrainer trainer = _ml.Regression.Trainers.Gamsel(Quick);

        Assert.Matches("'Features'.*MapKeyToVector", Refusal(trainer, data));
        data = Apply(_ml.Transforms.Conversion.MapKeyToVector("Features"), data);
        Assert.Equal(4, Assert.Single(trainer.Fit(data).Model.Terms).Levels.Count);
    }

    [Fact]
    public void A_key_label_of_another_width_is_keyed_again()
    {
        SchemaDefinition schema = SchemaDefinition.Create(typeof(Row<ulong>));
        schema["Label"].ColumnType = new KeyDataViewType(typeof(ulong), 3);
        IDataView data = Labelled(y => (ulong)y + 1, schema);
        GamselMulticlassTrainer trainer = _ml.MulticlassClassification.Trainers.Gamsel(Quick);

        Assert.Matches("'Label' is a key of UInt64, but must be a key of UInt32.*MapValueToKey", Refusal(trainer, data));
        data = Apply(_ml.Transforms.Conversion.MapValueToKey("Label"), data);
        Assert.Equal([Rows.Rows, Rows.Rows], trainer.Fit(data).Model.Classes.Select(one => one.RowsUsed.Value));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_offset_is_refused_where_ML_NET_would_drop_it(bool useProbabilities)
    {
        IDataView data = Apply(_ml.Transforms.Conversion.MapValueToKey("Label"), (Rows with { IsBinary = false }).View(_ml));
        GamselBinaryTrainer binary = _ml.BinaryClassification.Trainers.Gamsel(
            new GamselOptions { Lambda = 0.02, PathLength = 3, OffsetColumnName = "Offset" });
        MulticlassClassificationCatalog.MulticlassClassificationTrainers trainers = _ml.MulticlassClassification.Trainers;

        const string Pattern = "OffsetColumnName.*OneVersusAll.*Leave it out";
        Assert.Matches(Pattern, Refusal(trainers.OneVersusAll(binary, useProbabilities: useProbabilities), data));
        Assert.Matches(Pattern, Refusal(trainers.PairwiseCoupling(binary), data));
    }

    [Fact]
    public void An_offset_is_taken_after_the_user_has_mapped_a_key_label()
    {
        IEstimator<ITransformer> mapping = _ml.Transforms.Conversion.MapValueToKey("Label")
            .Append(_ml.Transforms.Conversion.MapKeyToValue("Label"))
            .Append(_ml.Transforms.Conversion.MapValue("Label", new Dictionary<float, bool> { [1] = true }));
        IDataView data = Apply(mapping, (Rows with { IsBinary = false }).View(_ml));
        var options = new GamselOptions { Lambda = 0.02, PathLength = 3, OffsetColumnName = "Offset" };

        Assert.Equal("Offset", _ml.BinaryClassification.Trainers.Gamsel(options).Fit(data).GetAdditiveModel().OffsetColumnName);
    }

    private static IDataView Apply(IEstimator<ITransformer> estimator, IDataView data) => estimator.Fit(data).Transform(data);

    private static string Refusal(IEstimator<ITransformer> trainer, IDataView data) =>
        Assert.ThrowsAny<ArgumentException>(() => trainer.Fit(data)).Message;

    private IDataView Labelled<T>(Func<float, T> label, SchemaDefinition schema = null) =>
        _ml.Data.LoadFromEnumerable(Rows.X.Select((x, i) => new Row<T> { Label = label(Rows.Y[i]), Features = x }), schema);

    private sealed class Row<T>
    {
        public T Label { get; set; }

        [VectorType(3)]
        public float[] Features { get; set; }
    }
}
