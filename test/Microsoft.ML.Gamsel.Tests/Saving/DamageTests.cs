using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.ML.Gamsel.Scoring;

namespace Microsoft.ML.Gamsel.Tests.Saving;

public class DamageTests
{
    // The size of the header that ML.NET writes before our bytes.
    private const int Header = 256;

    // Far above what these small files need, and far below what trusting a damaged length would take.
    private const long MostBytes = 32 << 20;

    private static readonly string[] Replacements =
    [
        "null", "0", "-1", "1", "2", "0.5", "255", "16777216", "2147483647", "-2147483648", "1e39", "1e300", "1e999",
        "\"\"", "\"Line\"", "[]", "[null]", "[1,2]", "{}", "true",
    ];

    [Fact]
    public void A_newer_format_asks_for_an_update()
    {
        const int Next = FormatVersion.Newest + 1;
        string newer = SavedFiles.Json("binary").Replace("\"version\":1", $"\"version\":{Next}");
        Assert.Contains($"version {Next}", Refusal(newer));
        byte[] zip = WithJson(SavedFiles.Zip("binary"), "GamselAdditiveModel", 0, _ => newer);
        Exception failure = Failure(() => SavedFiles.Load(zip));
        Assert.Contains("Update the Microsoft.ML.Gamsel package", Assert.IsType<InvalidDataException>(failure).Message);
    }

    [Theory]
    [InlineData("")]
    [InlineData("null")]
    [InlineData("[1]")]
    [InlineData("{}")]
    [InlineData("PK\u0003\u0004")]
    [InlineData("""{"format":"Microsoft.ML.Gamsel.Model","version":1}""")]
    [InlineData("""{"format":"Microsoft.ML.Gamsel.Model","version":1e99,"content":{}}""")]
    public void Other_text_is_refused(string text) => Assert.Contains("saved additive model", Refusal(text));

    [Fact]
    public void Json_with_mutated_bytes_is_refused_or_is_the_same_model()
    {
        byte[] json = Encoding.UTF8.GetBytes(SavedFiles.Json("regression"));
        byte[] original = ModelJson.Write(ModelJson.ReadPath(json));
        int refused = Count(1500, random =>
        {
            byte[] mutated = Mutate(json, random);
            return IsRefused(() => Assert.Equal(original, ModelJson.Write(ModelJson.ReadPath(mutated))));
        });
        Assert.InRange(refused, 1450, 1500);
    }

    [Theory]
    [InlineData("regression")]
    [InlineData("basis")]
    public void Json_with_a_mutated_value_and_a_fresh_checksum_is_refused_or_is_safe_to_use(string name) =>
        AssertRefusedOrSafe(SavedFiles.Json(name), [.. SavedFiles.Inputs(name).Take(8).Select(row => row.Features)]);

    [Fact]
    public void Pairs_with_a_mutated_value_and_a_fresh_checksum_are_refused_or_are_safe_to_use() =>
        AssertRefusedOrSafe(PairFormatTests.Json("by-hand"), PairFormatTests.RowsOf("by-hand")[..20]);

    [Theory]
    [InlineData("basis", "GamselBasisTransformer", 2)]
    [InlineData("basis", "GamselAdditiveModel", 0)]
    [InlineData("multiclass", "GamselMulticlassModel", 1)]
    public void A_zip_with_a_mutated_value_and_fresh_checksums_is_refused_or_scores(string name, string loader, int part)
    {
        int refused = Count(80, random =>
        {
            byte[] zip = WithJson(SavedFiles.Zip(name), loader, part, json => MutateValue(json, random));

            // A changed size may be whole in itself and not fit the next link of the chain.
            int count = SavedFiles.Expected(name).Length;
            Exception failure = Failure(() => Assert.Equal(count, SavedFiles.Scores(SavedFiles.Load(zip)).Length));
            bool misfits = failure?.Message.Contains("Build it as in training", StringComparison.Ordinal) == true;
            Assert.True(failure is null or InvalidDataException || misfits, failure?.ToString());
            return failure is not null;
        });
        Assert.InRange(refused, 40, 79);
    }

    [Theory]
    [InlineData("regression", "GamselAdditiveModel")]
    [InlineData("multiclass", "GamselMulticlassModel")]
    [InlineData("basis", "GamselBasisTransformer")]
    public void A_valid_zip_with_a_mutated_entry_is_refused(string name, string loader)
    {
        int refused = Count(60, random =>
        {
            byte[] zip = WithEntry(SavedFiles.Zip(name), loader, entry =>
            {
                // Counts and lengths are at the start of our bytes, and names at their end.
                int length = (int)BitConverter.ToInt64(entry, 24);
                int[] places = [random.Next(8), random.Next(length), length - 1 - random.Next(120)];
                int at = Header + places[random.Next(places.Length)];
                entry[at] ^= (byte)random.Next(1, 256);
                return entry;
            });
            return IsRefused(() => SavedFiles.Load(zip));
        });
        Assert.Equal(60, refused);
    }

    [Fact]
    public void A_zip_with_a_cut_entry_or_a_mutated_header_is_refused_or_gives_the_same_scores() =>
        AssertRefusedOrSame(random => WithEntry(SavedFiles.Zip("regression"), "GamselAdditiveModel", entry =>
        {
            bool cuts = random.Next(4) == 0;
            return cuts ? entry[..random.Next(entry.Length)] : [.. Mutate(entry[..Header], random), .. entry[Header..]];
        }));

    [Fact]
    public void A_zip_that_is_cut_short_is_refused()
    {
        byte[] zip = SavedFiles.Zip("regression");
        int refused = Count(50, random => Failure(() => SavedFiles.Load(zip[..random.Next(zip.Length)])) is InvalidDataException);
        Assert.Equal(50, refused);
    }

    private static string Refusal(string json) =>
        Assert.Throws<InvalidDataException>(() => AdditiveModelParameters.FromJson(json)).Message;

    private static void AssertRefusedOrSafe(string json, float[][] rows)
    {
        int refused = Count(400, random =>
        {
            string mutated = MutateValue(json, random);
            return IsRefused(() =>
            {
                AdditiveModelParameters model = AdditiveModelParameters.FromJson(mutated);
                foreach (AdditiveModelParameters step in model.Path.Lambdas.Select((_, k) => model.Path.At(k)))
                {
                    Assert.NotEmpty(step.Summary() + step.ToJson(includePath: false));
                    Assert.All(rows, row => Assert.False(float.IsNaN(step.Score(row)), mutated));
                    Assert.All(rows, row => Assert.False(step.Explain(row).Any(part => double.IsNaN(part.Effect)), mutated));
                }
            });
        });
        Assert.InRange(refused, 200, 395);
    }

    private static void AssertRefusedOrSame(Func<Random, byte[]> mutate)
    {
        float[] expected = SavedFiles.Scores(SavedFiles.Load(SavedFiles.Zip("regression")));
        int refused = Count(100, random =>
        {
            byte[] zip = mutate(random);
            ITransformer model = null;
            if (Failure(() => model = SavedFiles.Load(zip)) is null)
                Assert.Equal(expected, SavedFiles.Scores(model));
            return model is null;
        });
        Assert.InRange(refused, 50, 100);
    }

    private static int Count(int trials, Func<Random, bool> trial) =>
        Enumerable.Range(0, trials).Count(seed => trial(new Random(seed)));

    // The innermost exception of ours, since ML.NET wraps what a loader throws. Whatever happens must take little memory.
    private static Exception Failure(Action action)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Exception failure = Record.Exception(action);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, MostBytes);
        while (failure is { InnerException: not null } and not InvalidDataException)
            failure = failure.InnerException;
        return failure;
    }

    private static bool IsRefused(Action action)
    {
        Exception failure = Failure(action);
        bool isOurs = failure is InvalidDataException && failure.Message.Contains("model", StringComparison.Ordinal);
        Assert.True(failure is null || isOurs, failure?.ToString());
        return failure is not null;
    }

    private static byte[] Mutate(byte[] bytes, Random random)
    {
        int at = random.Next(bytes.Length);
        int end = Math.Min(at + random.Next(1, 40), bytes.Length);
        return random.Next(5) switch
        {
            0 => bytes[..at],
            1 => [.. bytes[..at], .. bytes[end..]],
            2 => [.. bytes[..end], .. bytes[at..]],
            3 => [.. bytes[..at], (byte)('0' + random.Next(10)), .. bytes[(at + 1)..]],
            _ => [.. bytes[..at], (byte)(bytes[at] ^ random.Next(1, 256)), .. bytes[(at + 1)..]],
        };
    }

    // Walks down from the root, so that structure is hit as often as the many coefficients are.
    private static string MutateValue(string json, Random random)
    {
        JsonNode file = JsonNode.Parse(json);
        JsonNode node = file["content"];
        do
        {
            JsonNode[] children = node is JsonArray array
                ? [.. array.OfType<JsonNode>()]
                : [.. node.AsObject().Select(member => member.Value)];
            JsonNode[] inner = [.. children.Where(child => child is JsonObject or JsonArray { Count: > 0 })];
            node = random.GetItems(inner.Length > 0 && random.Next(3) > 0 ? inner : children, 1)[0];
        }
        while (node is JsonObject or JsonArray { Count: > 0 } && random.Next(8) > 0);

        if (random.Next(5) > 0)
            node.ReplaceWith(JsonNode.Parse(random.GetItems(Replacements, 1)[0]));
        else
            _ = node.Parent is JsonArray list ? list.Remove(node) : node.Parent.AsObject().Remove(node.GetPropertyName());
        file["checksum"] = JsonChecksum.Of(Encoding.UTF8.GetBytes(file["content"].ToJsonString()));
        return file.ToJsonString();
    }

    private static byte[] WithJson(byte[] zip, string loader, int part, Func<string, string> change) =>
        WithEntry(zip, loader, entry =>
            WithPart(entry, part, json => Encoding.UTF8.GetBytes(change(Encoding.UTF8.GetString(json)))));

    private static byte[] WithEntry(byte[] zip, string loader, Func<byte[], byte[]> change)
    {
        using var output = new MemoryStream();
        int changed = 0;
        using (ZipArchive source = new(new MemoryStream(zip)), target = new(output, ZipArchiveMode.Create))
        {
            foreach (ZipArchiveEntry entry in source.Entries)
            {
                var bytes = new byte[entry.Length];
                using Stream from = entry.Open();
                using Stream to = target.CreateEntry(entry.FullName, CompressionLevel.NoCompression).Open();
                from.ReadExactly(bytes);
                bool isOurs = bytes.Length > Header && bytes.AsSpan(0, Header).IndexOf(Encoding.ASCII.GetBytes(loader)) >= 0;
                changed += isOurs ? 1 : 0;
                to.Write(isOurs ? change(bytes) : bytes);
            }
        }

        Assert.Equal(1, changed);
        return output.ToArray();
    }

    // Exchanges one part of an entry, with its checksum, and moves the places and sizes in ML.NET's header to match.
    private static byte[] WithPart(byte[] entry, int index, Func<byte[], byte[]> change)
    {
        int at = Header + 4;
        for (int k = 0; k < index; k++)
            at += 4 + BitConverter.ToInt32(entry, at) + SHA256.HashSizeInBytes;
        int length = BitConverter.ToInt32(entry, at);
        byte[] part = change(entry[(at + 4)..(at + 4 + length)]);
        byte[] rest = entry[(at + 4 + length + SHA256.HashSizeInBytes)..];
        byte[] result = [.. entry[..at], .. BitConverter.GetBytes(part.Length), .. part, .. SHA256.HashData(part), .. rest];
        foreach (int field in (int[])[24, 128, 136, 144])
            BitConverter.TryWriteBytes(result.AsSpan(field), BitConverter.ToInt64(entry, field) + part.Length - length);
        return result;
    }
}
