using System.Text.Json.Serialization;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>All that a table transformer has learned. It is saved as it stands, so its members keep their names.</summary>
/// <param name="Output">The feature vector's column.</param>
/// <param name="Columns">The columns that fill it, in order.</param>
/// <param name="Targets">The columns that are converted for a trainer.</param>
/// <param name="Kept">The columns that the user asked for by name.</param>
/// <param name="Warnings">What the user should know.</param>
internal sealed record TableStep(string Output, TableColumn[] Columns, TableTarget[] Targets, string[] Kept, string[] Warnings)
{
    private const string Format = "Microsoft.ML.Gamsel.Table";

    /// <summary>
    /// Counted apart from the model's <see cref="FormatVersion"/>. The second has times of day, coded categories, and all of a
    /// <see cref="Spelling"/> but the order and the format of dates.
    /// </summary>
    private const int Version = 2;

    /// <summary>The part that a model keeps.</summary>
    internal TablePlan Plan => new(Columns, Targets);

    /// <exception cref="InvalidDataException">The text is not a whole plan of a known version.</exception>
    public static TableStep FromJson(ReadOnlySpan<byte> json)
    {
        TableStep step = JsonEnvelope.Read(Format, Version, json, TableJsonContext.Default.TableStep);
        Damage.Require(step.Columns.Length > 0, "its table has no columns");
        step.Plan.Check();
        return step;
    }

    public byte[] ToJson() => JsonEnvelope.Write(Format, Version, this, TableJsonContext.Default.TableStep);
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    UseStringEnumConverter = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(TableStep))]
internal sealed partial class TableJsonContext : JsonSerializerContext;
