using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Microsoft.ML.Gamsel.Tests.Release;

/// <summary>
/// Options that name their method still give the fits of the first release, commit 7762f73, and the defaults give the fits
/// that were last chosen on purpose. Running this class with GAMSEL_WRITE_FITS set to a folder writes both files there.
/// </summary>
public class StoredFitTests
{
    // Relative to the largest of the values compared. Newton steps use single precision, whose rounding depends on the
    // width of the processor's vectors: between 512, 256 and 128 bits these fits move by up to 4e-7.
    private const double Rounding = 1e-6;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerOptions.Web) { Converters = { new TwelveDigits() } };

    private static readonly Dictionary<string, StoredFit[]> Stored = Load("release-fits.json", ReleaseCases.Explicit);
    private static readonly Dictionary<string, StoredFit[]> StoredDefaults = Load("default-fits.json", ReleaseCases.Defaults);

    public static TheoryData<string> Cases => [.. ReleaseCases.Explicit.Keys];

    public static TheoryData<string> Defaults => [.. ReleaseCases.Defaults.Keys];

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_fit_is_that_of_the_release(string name) => AssertSame(Stored[name], ReleaseCases.Explicit[name]());

    [Theory]
    [MemberData(nameof(Defaults))]
    public void A_default_fit_has_not_moved(string name) => AssertSame(StoredDefaults[name], ReleaseCases.Defaults[name]());

    [Fact]
    public void Every_stored_fit_has_a_case()
    {
        Assert.Equal(Stored.Keys.Order(), ReleaseCases.Explicit.Keys.Order());
        Assert.Equal(StoredDefaults.Keys.Order(), ReleaseCases.Defaults.Keys.Order());
    }

    private static void AssertSame(StoredFit[] expectedFits, StoredFit[] actualFits)
    {
        Assert.Equal(expectedFits.Length, actualFits.Length);
        foreach ((StoredFit expected, StoredFit actual) in expectedFits.Zip(actualFits))
        {
            Assert.Equal(expected.AdaptivePower, actual.AdaptivePower);
            AssertClose("lambdas", expected.Lambdas, actual.Lambdas);
            AssertClose("validation losses", expected.ValidationLosses, actual.ValidationLosses);
            Assert.Equal(expected.SelectedIndex, actual.SelectedIndex);
            AssertClose("degrees of freedom", expected.DegreesOfFreedom, actual.DegreesOfFreedom);
            foreach ((StoredStep expectedStep, StoredStep actualStep) in expected.Steps.Zip(actual.Steps))
            {
                Assert.Equal(expectedStep.Statuses, actualStep.Statuses);
                AssertClose($"scores at step {expectedStep.Index}", expectedStep.LinkScores, actualStep.LinkScores);
            }
        }
    }

    private static void AssertClose(string what, double[] expected, double[] actual)
    {
        Assert.True(expected.Length == actual.Length, $"There are {actual.Length} {what}, not {expected.Length}.");
        double scale = expected.Select(Math.Abs).DefaultIfEmpty().Max();
        for (int i = 0; i < expected.Length; i++)
        {
            double difference = Math.Abs(expected[i] - actual[i]);
            Assert.True(
                difference <= Rounding * scale,
                $"Entry {i} of the {what} is {actual[i]}, and {expected[i]} in the release: off by {difference / scale:e1}.");
        }
    }

    private static Dictionary<string, StoredFit[]> Load(string name, Dictionary<string, Func<StoredFit[]>> cases)
    {
        string folder = Environment.GetEnvironmentVariable("GAMSEL_WRITE_FITS");
        string file = Path.Combine(folder ?? Path.Combine(AppContext.BaseDirectory, "Reference"), name);
        if (folder is not null)
            Write(file, cases);
        return JsonSerializer.Deserialize<Dictionary<string, StoredFit[]>>(File.ReadAllText(file), Json);
    }

    // A case to a line, so that removing one is a small change.
    private static void Write(string file, Dictionary<string, Func<StoredFit[]>> cases)
    {
        IEnumerable<string> lines = cases.Select(pair => $"\"{pair.Key}\":{JsonSerializer.Serialize(pair.Value(), Json)}");
        File.WriteAllText(file, "{\n" + string.Join(",\n", lines) + "\n}\n");
    }

    private sealed class TwelveDigits : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) => reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) =>
            writer.WriteRawValue(value.ToString("G12", CultureInfo.InvariantCulture));
    }
}
