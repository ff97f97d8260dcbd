using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using Microsoft.ML.Gamsel.Pipeline.Saving;
using Microsoft.ML.Gamsel.Scoring;

namespace Microsoft.ML.Gamsel.Tests.Saving;

public class VersionTests
{
    [Theory]
    [MemberData(nameof(FormatTests.WithJson), MemberType = typeof(FormatTests))]
    public void A_model_of_format_1_is_written_back_byte_for_byte(string name) =>
        Assert.Equal(SavedFiles.Json(name), AdditiveModelParameters.FromJson(SavedFiles.Json(name)).ToJson());

    [Fact]
    public void Bases_of_format_1_are_written_back_byte_for_byte()
    {
        byte[] json = SavedBasesJson();
        Assert.Equal(json, BasesJson.Write(BasesJson.Read(json)));
    }

    [Fact]
    public void A_reader_ignores_members_that_it_does_not_know()
    {
        JsonNode file = JsonNode.Parse(SavedFiles.Json("regression"));
        file["note"] = new JsonArray(1, 2);

        // Longer than the checksum's buffer.
        file["content"]["features"][0]["unit"] = new string('m', 100_000);
        file["checksum"] = JsonChecksum.Of(Encoding.UTF8.GetBytes(file["content"].ToJsonString()));
        Assert.Equal(SavedFiles.Json("regression"), AdditiveModelParameters.FromJson(file.ToJsonString()).ToJson());
    }

    // Released readers would ignore a new member. If it changes a score, give it a version in FormatVersion before listing it.
    [Theory]
    [InlineData(
        typeof(SavedPath),
        "link inputSize features steps selectedIndex adaptivePower validationMeasure offsetColumnName expandedSize " +
        "twins warnings rows pairs pairHint edits quantileLevel negativeBinomialTheta table")]
    [InlineData(typeof(SavedScores), "kind scores table")]
    [InlineData(typeof(SavedScore), "name model")]
    [InlineData(typeof(TablePlan), "columns targets")]
    [InlineData(typeof(TableColumn), "name kinds levels hasBlanks originDay spelling slots isCoded")]
    [InlineData(typeof(TableTarget), "name kind classes keyColumn spelling")]
    [InlineData(
        typeof(Spelling),
        "isDayFirst format lastShortYear isFormatted offsetMinutes hasSeveralOffsets decimalMark symbols isFlag strays")]
    [InlineData(
        typeof(SavedFeature),
        "input minimum maximum missingShare clamps histogram levels levelNames expandedSlot percentiles evidence specialValues " +
        "period randomSpread")]
    [InlineData(
        typeof(SavedStep),
        "lambda bias terms devianceExplained optimalityGap converged validationLoss validationStandardError")]
    [InlineData(
        typeof(SavedTerm),
        "feature degreesOfFreedom importance trend intercept slope missing curve levels expandedWeights special edit")]
    [InlineData(typeof(SavedEdit), "mean plateaus")]
    [InlineData(typeof(SavedPlateau), "from to effect")]
    [InlineData(typeof(SavedEvidence), "inclusion curve mean nodes spreads missingSpread specialSpreads")]
    [InlineData(typeof(SavedTwins), "first second share")]
    [InlineData(typeof(SavedRows), "used skipped")]
    [InlineData(typeof(SavedInput), "name slot oneHotSlots source")]
    [InlineData(typeof(SavedSource), "column kind originDay")]
    [InlineData(typeof(SavedPair), "first second values degreesOfFreedom importance inclusion coverage randomSpread mean")]
    [InlineData(typeof(SavedSide), "feature hasMissing shares knots levelNodes")]
    [InlineData(typeof(SavedPairHint), "first second share")]
    [InlineData(typeof(SavedLevels), "values shares")]
    [InlineData(typeof(SavedCurve), "breaks degree coefficients axis")]
    [InlineData(typeof(SavedAxis), "center spread compressed")]
    public void The_format_has_only_members_whose_version_is_settled(Type record, string members)
    {
        JsonTypeInfo type = ModelJsonContext.Default.GetTypeInfo(record);
        Assert.Equal(members.Split(' '), type.Properties.Select(property => property.Name));
    }

    // The part's length stands just before it.
    private static byte[] SavedBasesJson()
    {
        using var zip = new ZipArchive(new MemoryStream(SavedFiles.Zip("basis")));
        foreach (ZipArchiveEntry entry in zip.Entries)
        {
            var bytes = new byte[entry.Length];
            using Stream stream = entry.Open();
            stream.ReadExactly(bytes);
            int start = bytes.AsSpan().IndexOf("{\"format\":\"Microsoft.ML.Gamsel.Bases\""u8);
            if (start >= 0)
                return bytes[start..(start + BitConverter.ToInt32(bytes, start - sizeof(int)))];
        }

        throw new InvalidOperationException("The zip has no bases.");
    }
}
