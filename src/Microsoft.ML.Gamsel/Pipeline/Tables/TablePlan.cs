using System.Text.Json.Serialization;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using static Microsoft.ML.Gamsel.Scoring.Damage;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>All that a table transformer has learned. It is saved as it stands, so its members keep their names.</summary>
/// <param name="Output">The feature vector's column.</param>
/// <param name="Columns">The columns that fill it, in order.</param>
/// <param name="Targets">The columns that are converted for a trainer.</param>
/// <param name="Kept">The columns that the user asked for by name.</param>
/// <param name="Warnings">What the user should know.</param>
internal sealed record TablePlan(string Output, TableColumn[] Columns, TableTarget[] Targets, string[] Kept, string[] Warnings)
{
    private const string Format = "Microsoft.ML.Gamsel.Table";

    /// <summary>Counted apart from the model's <see cref="FormatVersion"/>, under the same rules.</summary>
    private const int Version = 1;

    /// <exception cref="InvalidDataException">The text is not a whole plan of a known version.</exception>
    public static TablePlan FromJson(ReadOnlySpan<byte> json)
    {
        TablePlan plan = JsonEnvelope.Read(Format, Version, json, TableJsonContext.Default.TablePlan);
        Require(plan.Columns.Length > 0 && plan.Columns.All(column => column.IsWhole()), "a column lacks its features");
        return plan;
    }

    public byte[] ToJson() => JsonEnvelope.Write(Format, Version, this, TableJsonContext.Default.TablePlan);

    public int Size() => Columns.Sum(column => column.Size());

    public IEnumerable<FeatureSlots> Features()
    {
        int slot = 0;
        foreach (TableColumn column in Columns)
        {
            foreach (FeatureSlots feature in column.Features(slot))
                yield return feature;
            slot += column.Size();
        }
    }
}

/// <summary>How one column becomes features.</summary>
/// <param name="Name">The column.</param>
/// <param name="Kinds">What is taken from it: one thing, or a date's time and then its cycles.</param>
/// <param name="Levels">A category's values, in order of their first rows.</param>
/// <param name="HasBlanks">
/// Whether a category had blanks. They set no slot and get an effect, so an unseen level needs a last slot of its own.
/// </param>
/// <param name="OriginDay">As in <see cref="FeatureSource"/>.</param>
/// <param name="Spelling">How dates were written, if they came as text.</param>
/// <param name="Slots">The names of a vector's numbers.</param>
internal sealed record TableColumn(
    string Name,
    SourceKind[] Kinds,
    string[]? Levels = null,
    bool HasBlanks = false,
    int OriginDay = 0,
    DateSpelling? Spelling = null,
    string[]? Slots = null)
{
    public int Size() => Levels is null ? Slots?.Length ?? Kinds.Length : Levels.Length + (HasBlanks ? 1 : 0);

    public bool IsWhole() => Kinds.Length > 0 && Size() > 0 && (Kinds[0] == SourceKind.Category) == (Levels is not null);

    public IEnumerable<string> SlotNames()
    {
        if (Levels is null)
            return Features(0).Select(feature => feature.Name);
        return (HasBlanks ? Levels.Append("(unseen)") : Levels).Select(level => $"{Name}.{level}");
    }

    public IEnumerable<FeatureSlots> Features(int firstSlot)
    {
        if (Slots is not null)
            return Slots.Select((slot, k) => new FeatureSlots($"{Name}.{slot}", firstSlot + k));
        return Kinds.Select((kind, k) => new FeatureSlots(
            k == 0 ? Name : $"{Name}.{kind}",
            firstSlot + k,
            Levels is null ? 0 : Size(),
            new FeatureSource(Name, kind, kind == SourceKind.Time ? OriginDay : 0)));
    }
}

/// <summary>A label, weight or offset, in the type that the trainer needs. Scoring can do without it.</summary>
/// <param name="Name">The column.</param>
/// <param name="Kind">That type.</param>
/// <param name="Classes">A classifier's values of the label. Of two, the second is true.</param>
/// <param name="KeyColumn">
/// A Boolean cannot be missing. So if some labels were, the trainer reads them from this column, as keys.
/// </param>
internal sealed record TableTarget(string Name, LabelKind Kind, string[]? Classes = null, string? KeyColumn = null);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    UseStringEnumConverter = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(TablePlan))]
internal sealed partial class TableJsonContext : JsonSerializerContext;
