using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.ML.Data;
using Microsoft.ML.SearchSpace;

namespace Microsoft.ML.Gamsel.Tests.Sweeping;

/// <summary>What AutoML asks of a trainer, checked without AutoML.</summary>
public class SearchSpaceTests
{
    private static readonly JsonSerializerOptions Json = new()
    {
        Converters = { new JsonStringEnumConverter() },
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    public static TheoryData<Type> Types =>
        [typeof(GamselOptions), typeof(SpamOptions), typeof(PamOptions), typeof(AdditiveBoostingOptions), typeof(AdditiveStepwiseOptions)];

    [Theory]
    [InlineData(typeof(GamselOptions), "CompressTails Extrapolation Gamma Rule")]
    [InlineData(typeof(SpamOptions), "CompressTails Extrapolation Penalty Rule")]
    [InlineData(typeof(PamOptions), "CompressTails Extrapolation Rule")]
    [InlineData(typeof(AdditiveBoostingOptions), "CompressTails Extrapolation LearningRate Rule")]
    [InlineData(typeof(AdditiveStepwiseOptions), "CompressTails Extrapolation Rule Search")]
    public void A_sweep_starts_at_the_defaults(Type type, string swept)
    {
        Assert.Equal(swept.Split(' '), Space(type).Select(dimension => dimension.Property.Name).Order());
        Assert.All(Space(type), dimension => Assert.Equal(dimension.Property.GetValue(Activator.CreateInstance(type)), dimension.Start));
    }

    [Theory]
    [MemberData(nameof(Types))]
    public void Every_option_survives_json(Type type)
    {
        Assert.Empty(type.GetFields());
        foreach (object options in (object[])[Activator.CreateInstance(type), Filled(type)])
            Assert.Equivalent(options, JsonSerializer.Deserialize(JsonSerializer.Serialize(options, Json), type, Json), strict: true);
    }

    [Theory]
    [MemberData(nameof(Types))]
    public void Every_corner_and_some_random_points_fit(Type type)
    {
        var (ml, random) = (new MLContext(1), new Random(1));
        IEnumerable<object[]> corners = Space(type).Aggregate<Dimension, IEnumerable<object[]>>([[]], (points, next) =>
            points.SelectMany(point => next.Corners.Select(value => (object[])[.. point, value])));
        IDataView numbers = Heavy(Table.Regression(120, 3, 1, noise: 0.3))
            .View(ml), classes = Heavy(Table.Classification(200, 3, 1))
            .View(ml);
        IDataView expanded = ml.Transforms.SplineBasis("Features", options: new BasisOptions { BasisSize = 4 })
            .Fit(numbers)
            .Transform(numbers);
        foreach (object[] corner in corners)
            Fit(corner, numbers);
        for (int k = 0; k < 10; k++)
            Fit([.. Space(type).Select(dimension => dimension.Draw(random))], k % 2 == 0 ? classes : expanded);

        void Fit(object[] point, IDataView data)
        {
            var options = (AdditiveTrainerOptions)Activator.CreateInstance(type);
            (options.PathLength, options.NumberOfFolds, options.BasisSize) = (10, 3, data == expanded ? null : 4);
            foreach ((Dimension dimension, object value) in Space(type).Zip(point))
                dimension.Property.SetValue(options, value);
            ITransformer model = AnyTrainer.Of(options, ml, data == classes).Fit(data);
            Assert.All(model.Transform(data).GetColumn<float>("Score"), score => Assert.True(float.IsFinite(score)));
            Assert.Contains(model.GetAdditiveModel().Statuses(), status => status != TermStatus.Zero);
        }

        static Table Heavy(Table table) => table.WithColumn(0, (x, _) => MathF.Sinh(2 * x));
    }

    [Theory]
    [MemberData(nameof(Types))]
    public void Cancelling_the_context_as_a_time_limit_does_stops_a_fit(Type type)
    {
        var ml = new MLContext(1);
        IEstimator<ITransformer> trainer = AnyTrainer.Of((AdditiveTrainerOptions)Activator.CreateInstance(type), ml, isBinary: false);
        ml.Log += (_, entry) =>
        {
            if (entry.RawMessage.StartsWith("Fitting", StringComparison.Ordinal))
                typeof(MLContext).GetMethod("CancelExecution", BindingFlags.Instance | BindingFlags.NonPublic).Invoke(ml, null);
        };
        Assert.ThrowsAny<OperationCanceledException>(() => trainer.Fit(Table.Concrete.View(ml)));
    }

    // As AutoML reads it: the attributes of public properties, inherited ones included. A choice starts at its first candidate.
    private static Dimension[] Space(Type type) =>
        [.. type.GetProperties().SelectMany(property => property.GetCustomAttributes(inherit: false).Select(attribute => attribute switch
    {
        RangeAttribute { Min: double min, Max: double max } range => new Dimension(property, range.Init, [min, max], random =>
            min + (max - min) * random.NextDouble()),
        ChoiceAttribute choice => new Dimension(property, choice.DefaultValue ?? choice.Candidates[0], choice.Candidates, random =>
            random.GetItems(choice.Candidates, 1)[0]),
        BooleanChoiceAttribute flag => new Dimension(property, flag.DefaultValue, [false, true], random => random.Next(2) == 0),
        RangeAttribute => throw new NotSupportedException($"Teach this test the range of {property.Name}."),
        _ => null,
    })).OfType<Dimension>()];

    // Every property at a value that is not its default. A type that is not listed here may not survive AutoML.
    private static object Filled(Type type)
    {
        object options = Activator.CreateInstance(type);
        foreach (PropertyInfo property in type.GetProperties())
        {
            property.SetValue(options, (Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType) switch
            {
                { IsEnum: true } kind => Enum.GetValues(kind).Cast<object>().Last(),
                var kind when kind == typeof(bool) => property.GetValue(options) is not true,
                var kind when kind == typeof(int) => 17,
                var kind when kind == typeof(double) => 0.1 + 0.2,
                var kind when kind == typeof(string) => "a \"name\"",
                var kind when kind == typeof(double[]) => new[] { 1.5, 2 },
                var kind when kind == typeof(IList<FeatureOptions>) => new List<FeatureOptions>
                {
                    (FeatureOptions)Filled(typeof(FeatureOptions)),
                },
                var kind when kind == typeof(IList<PairOptions>) => new List<PairOptions> { (PairOptions)Filled(typeof(PairOptions)) },
                var kind when kind == typeof(string[]) => new[] { "a", "b" },
                var kind => throw new NotSupportedException($"{property.Name} is a {kind}."),
            });
        }

        return options;
    }

    private sealed record Dimension(PropertyInfo Property, object Start, object[] Corners, Func<Random, object> Draw);
}
