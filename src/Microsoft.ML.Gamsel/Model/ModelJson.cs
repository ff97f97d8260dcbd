using System.Buffers;
using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Microsoft.ML.Gamsel.Terms.Bases;

namespace Microsoft.ML.Gamsel.Model;

/// <summary>
/// The one saved form, alone or inside an ML.NET model file: an envelope with a format name, a version, a checksum and the
/// content. The checksum covers values, not their spelling, so a reformatted file still loads.
/// </summary>
internal static class ModelJson
{
    public const int Version = 1;
    private const string PathFormat = "Microsoft.ML.Gamsel.Model", BasesFormat = "Microsoft.ML.Gamsel.Bases";

    public static byte[] Write(FittedPath path) => Write(PathFormat, path, ModelJsonContext.Default.FittedPath);

    public static byte[] Write(BasisSet bases) => Write(BasesFormat, bases, ModelJsonContext.Default.BasisSet);

    /// <exception cref="InvalidDataException">The text is not a whole model of a known version.</exception>
    public static FittedPath ReadPath(ReadOnlySpan<byte> json) => ModelValidation.Check(Read(PathFormat, json, ModelJsonContext.Default.FittedPath));

    /// <exception cref="InvalidDataException">The text is not a whole set of bases of a known version.</exception>
    public static BasisSet ReadBases(ReadOnlySpan<byte> json) => ModelValidation.Check(Read(BasesFormat, json, ModelJsonContext.Default.BasisSet));

    public static InvalidDataException Damaged(string cause, Exception? inner = null) =>
        new($"The saved additive model is damaged: {cause}. Restore the file from a copy, or save the model again.", inner);

    private static byte[] Write<T>(string format, T content, JsonTypeInfo<T> type)
    {
        byte[] body = JsonSerializer.SerializeToUtf8Bytes(content, type);
        var buffer = new ArrayBufferWriter<byte>(body.Length + 256);
        using (var writer = new Utf8JsonWriter(buffer))
        {
            writer.WriteStartObject();
            writer.WriteString("format", format);
            writer.WriteNumber("version", Version);
            writer.WriteString("checksum", Checksum(body));
            writer.WritePropertyName("content");
            writer.WriteRawValue(body, skipInputValidation: true);
            writer.WriteEndObject();
        }

        return buffer.WrittenSpan.ToArray();
    }

    private static T Read<T>(string format, ReadOnlySpan<byte> json, JsonTypeInfo<T> type)
    {
        json = json.StartsWith(Encoding.UTF8.Preamble) ? json[Encoding.UTF8.Preamble.Length..] : json;
        try
        {
            (string? name, string? checksum, string? actual, int? version, Range content) = (null, null, null, null, default);
            var reader = new Utf8JsonReader(json);
            reader.Read();
            while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
            {
                string property = reader.GetString()!;
                reader.Read();
                int start = (int)reader.TokenStartIndex;
                if (property == "format")
                    name = reader.GetString();
                else if (property == "version")
                    version = reader.GetInt32();
                else if (property == "checksum")
                    checksum = reader.GetString();
                else if (property == "content")
                    (actual, content) = (Checksum(ref reader), start..(int)reader.BytesConsumed);
                else
                    reader.Skip();
            }

            if (name != format)
                throw new InvalidDataException($"This is not a saved additive model: its \"format\" is not \"{format}\". Check that it is the right file.");
            if (version > Version)
                throw new InvalidDataException($"The model has format version {version}, and this library reads up to {Version}. Update the Microsoft.ML.Gamsel package.");
            if (version is not > 0 || actual is null || reader.Read())
                throw Damaged("its version or content is missing, or text follows it");
            if (actual != checksum)
                throw Damaged("its checksum does not match its content");
            return JsonSerializer.Deserialize(json[content], type) ?? throw Damaged("it has no content");
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException or FormatException)
        {
            throw Damaged($"it is cut short or is not the expected JSON ({exception.Message})", exception);
        }
    }

    /// <summary>The checksum that an envelope must carry for this content.</summary>
    public static string Checksum(ReadOnlySpan<byte> content)
    {
        var reader = new Utf8JsonReader(content);
        reader.Read();
        return Checksum(ref reader);
    }

    // SHA-256 of the tokens of the value at the reader: each one's type, then a number's bits or a text's length and bytes.
    private static string Checksum(ref Utf8JsonReader reader)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var tokens = new ArrayBufferWriter<byte>(1 << 16);
        for (int depth = reader.CurrentDepth; ; reader.Read())
        {
            Span<byte> token = tokens.GetSpan(9 + reader.ValueSpan.Length);
            token[0] = (byte)reader.TokenType;
            int length = reader.TokenType is JsonTokenType.String or JsonTokenType.PropertyName ? reader.CopyString(token[9..]) : 0;
            BinaryPrimitives.WriteDoubleLittleEndian(token[1..], reader.TokenType == JsonTokenType.Number ? reader.GetDouble() + 0.0 : length);
            tokens.Advance(9 + length);
            bool isLast = reader.CurrentDepth == depth && reader.TokenType is not (JsonTokenType.StartObject or JsonTokenType.StartArray);
            if (isLast || tokens.WrittenCount > 1 << 15)
            {
                hash.AppendData(tokens.WrittenSpan);
                tokens.ResetWrittenCount();
            }

            if (isLast)
                return Convert.ToHexStringLower(hash.GetHashAndReset());
        }
    }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull, UseStringEnumConverter = true,
    RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(FittedPath))]
[JsonSerializable(typeof(BasisSet))]
internal sealed partial class ModelJsonContext : JsonSerializerContext;
