using System.Text.Json.Serialization;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>A model as JSON, alone or inside an ML.NET model file.</summary>
internal static class ModelJson
{
    private const string Format = "Microsoft.ML.Gamsel.Model";

    public static byte[] Write(FittedPath path)
    {
        int version = FormatVersion.OldestThatHolds(path);
        return JsonEnvelope.Write(Format, version, SavedPath.From(path), ModelJsonContext.Default.SavedPath);
    }

    /// <exception cref="InvalidDataException">The text is not a whole model of a known version.</exception>
    public static FittedPath ReadPath(ReadOnlySpan<byte> json)
    {
        SavedPath saved = JsonEnvelope.Read(Format, FormatVersion.Newest, json, ModelJsonContext.Default.SavedPath);
        FittedPath path = saved.Restore();
        ModelValidation.Check(path);
        return path;
    }
}

[JsonSourceGenerationOptions(
#if !NET
    Converters = [typeof(ExactDoubleConverter), typeof(ExactSingleConverter)],
#endif
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    UseStringEnumConverter = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(SavedPath))]
internal sealed partial class ModelJsonContext : JsonSerializerContext;
