using System.Text;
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

    public static byte[] Write(ScoreSet scores) =>
        JsonEnvelope.Write(
            Format, FormatVersion.TablesAndScores, SavedScores.From(scores), ModelJsonContext.Default.SavedScores);

    /// <exception cref="ArgumentException">The text is the name of a file.</exception>
    public static byte[] Bytes(string json)
    {
        ArgumentNullException.ThrowIfNull(json, nameof(json));
        if (json.EndsWith(".json", StringComparison.OrdinalIgnoreCase))
            throw new ArgumentException("json is the name of a file. Pass its text, from File.ReadAllText.", nameof(json));
        return Encoding.UTF8.GetBytes(json);
    }

    /// <summary>A model of any kind.</summary>
    /// <exception cref="InvalidDataException">The text is not a whole model of a known version.</exception>
    public static ScoreSet Read(ReadOnlySpan<byte> json)
    {
        ModelJsonContext types = ModelJsonContext.Default;
        object saved = JsonEnvelope.Read(
            Format,
            FormatVersion.Newest,
            json,
            first => first == SavedScores.FirstMember ? types.SavedScores : types.SavedPath);
        ScoreSet scores =
            (saved as SavedScores)?.Restore() ?? new ScoreSet(ScoreSetKind.One, [""], [((SavedPath)saved).Restore()]);
        scores.Check();
        return scores;
    }

    /// <exception cref="InvalidDataException">The text is not a whole model of one score, of a known version.</exception>
    public static FittedPath ReadPath(ReadOnlySpan<byte> json) => Read(json) is { Kind: ScoreSetKind.One } one
        ? one.Paths[0]
        : throw new InvalidDataException(
            "The model has a score for each of several classes. Read it with MulticlassAdditiveModel.FromJson.");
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
[JsonSerializable(typeof(SavedScores))]
internal sealed partial class ModelJsonContext : JsonSerializerContext;
