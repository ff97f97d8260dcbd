#if !NET
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>Has the serializer read doubles with <see cref="ExactNumber"/>.</summary>
internal sealed class ExactDoubleConverter : JsonConverter<double>
{
    public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.TokenType == JsonTokenType.Number ? ExactNumber.ToDouble(reader.ValueSpan) : throw new JsonException();

    public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) =>
        writer.WriteNumberValue(value);
}

/// <summary>Has the serializer read singles with <see cref="ExactNumber"/>.</summary>
internal sealed class ExactSingleConverter : JsonConverter<float>
{
    public override float Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.TokenType == JsonTokenType.Number ? ExactNumber.ToSingle(reader.ValueSpan) : throw new JsonException();

    public override void Write(Utf8JsonWriter writer, float value, JsonSerializerOptions options) =>
        writer.WriteNumberValue(value);
}
#endif
