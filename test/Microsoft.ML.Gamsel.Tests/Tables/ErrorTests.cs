using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Tests.Integration;

namespace Microsoft.ML.Gamsel.Tests.Tables;

// Each pattern is the column or option, then the cure.
public class ErrorTests
{
    private static readonly Table Plain = Table.Regression(50, 3, 1) with { Names = ["Age", "Income", "Debt"] };

    private readonly MLContext _ml = new(1);

    [Fact]
    public void A_rule_or_metric_with_no_held_out_rows_gets_a_warning()
    {
        AssertWarns(new() { Rule = SelectionRule.OneStandardError, Criterion = SelectionCriterion.Bic });
        AssertWarns(new() { Rule = SelectionRule.OneStandardError, Lambda = 0.1 });
        AssertWarns(new() { Metric = ValidationMetric.AbsoluteError, NumberOfFolds = 0 });

        static void AssertWarns(GamselOptions options)
        {
            var context = new LoggedContext();
            Plain.Fit(options, context.ML);
            Assert.Contains(context.Warnings, warning => warning.StartsWith("Rule and Metric are not used", StringComparison.Ordinal));
        }
    }

    [Theory]
    [InlineData("regression", "FeatureColumnName", "Absent", "'Absent'.*set FeatureColumnName to one of: .*'Features'")]
    [InlineData("regression", "LabelColumnName", "Absent", "'Absent'.*set LabelColumnName")]
    [InlineData("regression", "ExampleWeightColumnName", "Absent", "'Absent'.*set ExampleWeightColumnName")]
    [InlineData("regression", "OffsetColumnName", "Absent", "'Absent'.*set OffsetColumnName")]
    [InlineData("regression", "RowGroupColumnName", "Absent", "'Absent'.*set RowGroupColumnName")]
    [InlineData("regression", "FeatureColumnName", "Ragged", @"'Ragged' is a variable-length.*\[VectorType")]
    [InlineData("regression", "FeatureColumnName", "Doubles", "'Doubles' is a vector of Double.*ConvertType")]
    [InlineData("regression", "FeatureColumnName", "Label", "'Label' is Single.*Concatenate")]
    [InlineData("regression", "LabelColumnName", "Flag", "'Flag' is Boolean, but must be Single.*ConvertType")]
    [InlineData("regression", "ExampleWeightColumnName", "Flag", "'Flag'.*ConvertType")]
    [InlineData("regression", "OffsetColumnName", "Features", "'Features' is a vector of Single, but must be Single")]
    [InlineData("binary", "LabelColumnName", "Label", "'Label' is Single, but must be Boolean.*ConvertType")]
    [InlineData("multiclass", "LabelColumnName", "Label", "'Label' is Single, but must be a key.*MapValueToKey")]
    [InlineData("basis", "FeatureColumnName", "Ragged", @"'Ragged'.*\[VectorType")]
    public void A_wrong_column_is_refused_by_the_schema_and_by_Fit(string task, string option, string column, string pattern)
    {
        IDataView data = _ml.Data.LoadFromEnumerable([new Mixed()]);
        GamselOptions options = With(option, column);
        IEstimator<ITransformer> estimator = task switch
        {
            "regression" => _ml.Regression.Trainers.Gamsel(options),
            "binary" => _ml.BinaryClassification.Trainers.Gamsel(options),
            "multiclass" => _ml.MulticlassClassification.Trainers.Gamsel(options),
            _ => _ml.Transforms.SplineBasis("Basis", column),
        };

        Refused<ArgumentOutOfRangeException>(pattern, () => estimator.GetOutputSchema(SchemaTests.ShapeOf(data.Schema)));
        Refused<ArgumentOutOfRangeException>(pattern, () => estimator.Fit(data));
    }

    [Theory]
    [InlineData("Gamma", 0.0)]
    [InlineData("Gamma", 1.0)]
    [InlineData("Gamma", double.NaN)]
    [InlineData("BasisSize", 0)]
    [InlineData("BasisSize", 101)]
    [InlineData("DegreesOfFreedom", 0.5)]
    [InlineData("AdaptivePower", -1.0)]
    [InlineData("Lambda", -0.1)]
    [InlineData("Lambda", double.PositiveInfinity)]
    [InlineData("PathLength", 0)]
    [InlineData("PathLength", int.MaxValue)]
    [InlineData("MinimumLambdaRatio", 1.0)]
    [InlineData("NumberOfFolds", 1)]
    [InlineData("NumberOfFolds", -1)]
    [InlineData("Tolerance", 0.0)]
    [InlineData("MaximumNumberOfIterations", 0)]
    [InlineData("NumberOfThreads", 0)]
    [InlineData("MemoryBudgetInMegabytes", -1)]
    [InlineData("TweediePower", 2.0)]
    [InlineData("HuberDelta", 0.0)]
    [InlineData("Family", (RegressionFamily)99)]
    public void An_option_out_of_range_is_refused_when_the_trainer_is_made(string option, object value) =>
        Refused<ArgumentOutOfRangeException>($@"^{option} is .*\. Use ", () => _ml.Regression.Trainers.Gamsel(With(option, value)));

    [Theory]
    [InlineData("TweediePower", 1.2, "TweediePower.*Family")]
    [InlineData("HuberDelta", 1.0, "HuberDelta.*Family")]
    [InlineData("Metric", ValidationMetric.Misclassification, "Metric.*Use Deviance")]
    public void An_option_that_does_not_apply_is_refused(string option, object value, string pattern) =>
        Refused<ArgumentException>(pattern, () => _ml.Regression.Trainers.Gamsel(With(option, value)));

    [Fact]
    public void Classifiers_refuse_a_family_and_multiclass_an_offset()
    {
        Refused<ArgumentException>("Family.*regression trainer", () =>
            _ml.BinaryClassification.Trainers.Gamsel(With("Family", RegressionFamily.Poisson)));
        Refused<ArgumentException>("OffsetColumnName.*Leave it out", () =>
            _ml.MulticlassClassification.Trainers.Gamsel(With("OffsetColumnName", "Offset")));
    }

    [Fact]
    public void Data_with_no_usable_rows_are_refused()
    {
        Refused<InvalidOperationException>("no rows for 'Label'.*filters", () =>
            _ml.Regression.Trainers.Gamsel().Fit(_ml.Data.SkipRows(Plain.View(_ml), 50)));
        Refused<InvalidOperationException>("50 rows with a missing label in 'Label'.*separator", () =>
            (Plain with { Y = All(float.NaN) }).Train());
        Refused<InvalidOperationException>("50 rows with zero weight in 'Weight'.*Check", () => (Plain with { Weights = All(0) }).Train());
        Refused<InvalidOperationException>("validation data have no rows", () =>
            _ml.Regression.Trainers.Gamsel().Fit(Plain.View(_ml), _ml.Data.SkipRows(Plain.View(_ml), 50)));
    }

    [Fact]
    public void One_class_is_refused()
    {
        Refused<InvalidOperationException>("'Label' has only one class.*two classes", () =>
            (Plain with { Y = All(1), IsBinary = true }).Train());
        Refused<InvalidOperationException>("'Label' has only one class", () =>
            (Plain with { Y = AllBut(0, 1), Weights = AllBut(1, 0), IsBinary = true }).Train());
        Refused<InvalidOperationException>("'Label' has only one class", () =>
            _ml.Transforms.Conversion.MapValueToKey("Label")
                .Append(_ml.MulticlassClassification.Trainers.Gamsel())
                .Fit((Plain with { Y = All(3) }).View(_ml)));
    }

    [Theory]
    [InlineData(float.PositiveInfinity)]
    [InlineData(float.NegativeInfinity)]
    public void Infinite_values_are_refused(float infinity)
    {
        Table besideNaN = Plain.WithColumn(1, (x, i) => i == 7 ? infinity : i == 3 ? float.NaN : x);
        Refused<InvalidOperationException>("'Income'.*infinite.*Replace", () =>
            Plain.WithColumn(1, (x, i) => i == 7 ? infinity : x).Train());
        Refused<InvalidOperationException>("'Income'.*infinite.*Replace", () => besideNaN.Train());
        Refused<InvalidOperationException>("'Income'.*infinite.*Replace", () =>
            _ml.Transforms.SplineBasis("Features").Fit(besideNaN.View(_ml)));
        Refused<InvalidOperationException>("'Income'.*infinite.*Replace", () =>
            _ml.Regression.Trainers.Gamsel().Fit(Plain.View(_ml), besideNaN.View(_ml)));
        Refused<InvalidOperationException>("'Label'.*row 7.*finite", () => (Plain with { Y = AllBut(1, infinity) }).Train());
        Refused<InvalidOperationException>("'Offset'.*row 7.*finite", () => (Plain with { Offsets = AllBut(1, infinity) }).Train());
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(float.NaN)]
    [InlineData(float.PositiveInfinity)]
    public void A_negative_or_undefined_weight_is_refused(float weight) =>
        Refused<InvalidOperationException>("'Weight'.*row 7.*not negative", () => (Plain with { Weights = AllBut(1, weight) }).Train());

    [Theory]
    [InlineData(RegressionFamily.Poisson, 1, -1, "'Label' has the value -1 in row 7.*Poisson.*another Family")]
    [InlineData(RegressionFamily.Tweedie, 1, -1, "'Label'.*Tweedie.*0 or more")]
    [InlineData(RegressionFamily.Gamma, 1, 0, "'Label'.*Gamma.*above 0")]
    [InlineData(RegressionFamily.Poisson, 0, 0, "'Label' is 0 in every row.*positive labels")]
    public void A_label_outside_the_range_of_the_family_is_refused(RegressionFamily family, float others, float one, string pattern) =>
        Refused<InvalidOperationException>(pattern, () =>
            (Plain with { Y = AllBut(others, one) }).Train(new GamselOptions { Family = family }));

    [Fact]
    public void An_exposure_given_as_an_offset_is_refused() =>
        Refused<InvalidOperationException>("'Offset'.*logarithm", () =>
            (Plain with { Y = All(1), Offsets = All(365) }).Train(new GamselOptions { Family = RegressionFamily.Poisson }));

    [Fact]
    public void Wrong_feature_options_are_refused()
    {
        Refused<ArgumentException>("'Salary'.*Use one of: 'Age', 'Income', 'Debt'", () => Train(new FeatureOptions { Name = "Salary" }));
        Refused<ArgumentException>("index 3.*below 3", () => Train(new FeatureOptions { Index = 3 }));
        Refused<ArgumentException>("Set either Name or Index", () => Train(new FeatureOptions()));
        Refused<ArgumentException>("second entry for 'Age'.*Merge", () => Train(new() { Name = "Age" }, new() { Index = 0 }));
        Refused<ArgumentException>("Exclude and AlwaysKeep.*Choose one", () =>
            Train(new FeatureOptions { Index = 0, Exclude = true, AlwaysKeep = true }));
        Refused<ArgumentException>("'Age', which is categorical.*Remove", () =>
            Train(new FeatureOptions { Index = 0, Categorical = true, Monotonicity = Monotonicity.Increasing }));
        Refused<ArgumentOutOfRangeException>(@"Features\[0\].PenaltyWeight.*Use", () => Train(new FeatureOptions { Index = 0, PenaltyWeight = -1 }));

        static ITransformer Train(params FeatureOptions[] features) => Plain.Train(new GamselOptions { Features = features });
    }

    [Fact]
    public void A_setting_that_given_bases_cannot_honour_is_refused()
    {
        IDataView expanded = _ml.Transforms.SplineBasis("Features").Fit(Plain.View(_ml)).Transform(Plain.View(_ml));
        Refused<ArgumentException>(
            "'Age'.*basis transformer",
            () => _ml.Regression.Trainers.Gamsel(new GamselOptions { Features = [new() { Name = "Age", Categorical = true }] })
                .Fit(expanded));
    }

    [Theory]
    [InlineData(600_000, 10, "'Features' has 600,000 slots.*limits.*FeatureSelection")]
    [InlineData(1_000_000_000, 10, "'Features'.*limits.*fewer bits")]
    [InlineData(100_000, 100, "BasisSize.*limit.*smaller size")]
    public void A_size_past_the_limits_is_refused_before_the_memory_is_taken(int slots, int basisSize, string pattern)
    {
        SchemaDefinition schema = SchemaDefinition.Create(typeof(Mixed));
        schema["Features"].ColumnType = new VectorDataViewType(NumberDataViewType.Single, slots);
        IDataView data = _ml.Data.LoadFromEnumerable([new Mixed()], schema);
        long before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Matches(
            pattern,
            Assert.ThrowsAny<ArgumentException>(() =>
                _ml.Regression.Trainers.Gamsel(new GamselOptions { BasisSize = basisSize }).Fit(data)).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 50 << 20);
    }

    [Fact]
    public void Scoring_without_the_offset_or_with_another_width_is_refused()
    {
        ITransformer model = (Plain with { Offsets = All(1) }).Train();
        Assert.Contains(
            "'Offset'",
            Assert.ThrowsAny<ArgumentException>(() =>
                model.Transform(_ml.Transforms.DropColumns("Offset").Fit(Plain.View(_ml)).Transform(Plain.View(_ml)))).Message);
        Assert.Contains("'Features'", Assert.ThrowsAny<ArgumentException>(() => model.Scores(Table.Regression(5, 4, 1))).Message);
    }

    private static GamselOptions With(string option, object value)
    {
        var options = new GamselOptions();
        typeof(GamselOptions).GetProperty(option).SetValue(options, value);
        return options;
    }

    private static float[] All(float value) => AllBut(value, value);

    private static float[] AllBut(float others, float seventh) => [.. Plain.Y.Select((_, i) => i == 7 ? seventh : others)];

    private static void Refused<T>(string pattern, Func<object> action)
        where T : Exception => Assert.Matches(pattern, Assert.Throws<T>(action).Message);

    private sealed class Mixed
    {
        public float Label { get; set; }

        public bool Flag { get; set; }

        [VectorType(2)]
        public float[] Features { get; set; } = [1, 2];

        public float[] Ragged { get; set; } = [1, 2];

        [VectorType(2)]
        public double[] Doubles { get; set; } = [1, 2];
    }
}
