using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Microsoft.ML.Gamsel.Tests.Release;

/// <summary>
/// Training still gives the fits of the first release, commit 7762f73. Reference/release-fits.json was written by this
/// folder's code: copy it into a checkout of that commit, and run this class there with GAMSEL_WRITE_FITS set to the
/// path of a new file.
/// </summary>
public class StoredFitTests
{
    // Relative to the largest of the values compared. Newton steps use single precision, whose rounding depends on the
    // width of the processor's vectors: between 512, 256 and 128 bits these fits move by up to 4e-7.
    private const double Rounding = 1e-6;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerOptions.Web) { Converters = { new TwelveDigits() } };

    private static readonly Dictionary<string, StoredFit[]> Stored = Load();

    public static TheoryData<string> Cases => [.. ReleaseCases.Explicit.Keys];

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_fit_is_that_of_the_release(string name) => AssertSame(Stored[name], ReleaseCases.Explicit[name]());

    [Fact]
    public void Every_stored_fit_has_a_case() => Assert.Equal(Stored.Keys.Order(), ReleaseCases.Explicit.Keys.Order());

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

    private static Dictionary<string, StoredFit[]> Load()
    {
        string file = Environment.GetEnvironmentVariable("GAMSEL_WRITE_FITS");
        if (file is null)
            file = Path.Combine(AppContext.BaseDirectory, "Reference", "release-fits.json");
        else
            Write(file);
        return JsonSerializer.Deserialize<Dictionary<string, StoredFit[]>>(File.ReadAllText(file), Json);
    }

    // A case to a line, so that removing one is a small change.
    private static void Write(string file)
    {
        IEnumerable<string> lines = ReleaseCases.Explicit.Select(pair => $"\"{pair.Key}\":{JsonSerializer.Serialize(pair.Value(), Json)}");
        File.WriteAllText(file, "{\n" + string.Join(",\n", lines) + "\n}\n");
    }

    private sealed class TwelveDigits : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) => reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) =>
            writer.WriteRawValue(value.ToString("G12", CultureInfo.InvariantCulture));
    }
}
