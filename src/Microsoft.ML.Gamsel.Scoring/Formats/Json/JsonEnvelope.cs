using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>What surrounds every saved content: the name of its format, a version and a checksum.</summary>
internal static class JsonEnvelope
{
    // More than the members around the content take, so that the buffer never grows.
    private const int EnvelopeBytes = 256;

    private static ReadOnlySpan<byte> ByteOrderMark => [0xEF, 0xBB, 0xBF];

    public static byte[] Write<T>(string format, int version, T content, JsonTypeInfo<T> type)
    {
        byte[] body = JsonSerializer.SerializeToUtf8Bytes(content, type);
        using var buffer = new MemoryStream(body.Length + EnvelopeBytes);
        using (var writer = new Utf8JsonWriter(buffer))
        {
            writer.WriteStartObject();
            writer.WriteString("format", format);
            writer.WriteNumber("version", version);
            writer.WriteString("checksum", JsonChecksum.Of(body));
            writer.WritePropertyName("content");
            writer.WriteRawValue(body, skipInputValidation: true);
            writer.WriteEndObject();
        }

        return buffer.ToArray();
    }

    /// <exception cref="InvalidDataException">
    /// The text is not whole, or is of another format or a newer version.
    /// </exception>
    public static T Read<T>(string format, int newestVersion, ReadOnlySpan<byte> json, JsonTypeInfo<T> type) =>
        (T)Read(format, newestVersion, json, _ => type);

    /// <summary>The same for a content of several types, which the name of its first member tells apart.</summary>
    public static object Read(string format, int newestVersion, ReadOnlySpan<byte> json, Func<string?, JsonTypeInfo> typeOf)
    {
        if (json.StartsWith(ByteOrderMark))
            json = json.Slice(ByteOrderMark.Length);
        try
        {
            ReadOnlySpan<byte> content = Open(format, newestVersion, json);
            var reader = new Utf8JsonReader(content);
            string? first = reader.Read() && reader.Read() && reader.TokenType == JsonTokenType.PropertyName
                ? reader.GetString()
                : null;
            return JsonSerializer.Deserialize(content, typeOf(first)) ?? throw Damage.Exception("it has no content");
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException or FormatException)
        {
            throw Damage.Exception($"it is cut short or is not the expected JSON ({exception.Message})", exception);
        }
    }

    // Checks the envelope, whose members may come in any order, and returns the text of its content.
    private static ReadOnlySpan<byte> Open(string format, int newestVersion, ReadOnlySpan<byte> json)
    {
        string? statedFormat = null;
        int? version = null;
        string? statedChecksum = null;
        string? checksum = null;
        ReadOnlySpan<byte> content = default;

        var reader = new Utf8JsonReader(json);
        reader.Read();
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            string? member = reader.GetString();
            reader.Read();
            switch (member)
            {
                case "format":
                    statedFormat = reader.GetString();
                    break;
                case "version":
                    version = reader.GetInt32();
                    break;
                case "checksum":
                    statedChecksum = reader.GetString();
                    break;
                case "content":
                    int start = (int)reader.TokenStartIndex;
                    checksum = JsonChecksum.OfValue(ref reader);
                    content = json.Slice(start, (int)reader.BytesConsumed - start);
                    break;
                default:
                    reader.Skip();
                    break;
            }
        }

        if (statedFormat != format)
        {
            throw new InvalidDataException(
                $"This is not a saved additive model: its \"format\" is not \"{format}\". Check that it is the right file.");
        }

        if (version > newestVersion)
        {
            throw new InvalidDataException(
                $"The model has format version {version}, and this library reads up to {newestVersion}. " +
                "Update the Microsoft.ML.Gamsel package, or Microsoft.ML.Gamsel.Scoring in an app that only scores.");
        }

        bool isComplete = version > 0 && checksum is not null;
        Damage.Require(isComplete && !reader.Read(), "its version or content is missing, or text follows it");
        Damage.Require(checksum == statedChecksum, "its checksum does not match its content");
        return content;
    }
}
