using System.Reflection;
using System.Text.Json;
using Microsoft.ML.Data;

namespace Service;

/// <summary>A row for the model. A request names its fields as the training file named its columns.</summary>
public sealed class Mix
{
    private static readonly Dictionary<string, PropertyInfo> Fields = typeof(Mix)
        .GetProperties()
        .ToDictionary(property => JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name));

    [ColumnName("cement")]
    public float Cement { get; set; }

    [ColumnName("blast_furnace_slag")]
    public float BlastFurnaceSlag { get; set; }

    [ColumnName("fly_ash")]
    public float FlyAsh { get; set; }

    [ColumnName("water")]
    public float Water { get; set; }

    [ColumnName("superplasticizer")]
    public float Superplasticizer { get; set; }

    [ColumnName("coarse_aggregate")]
    public float CoarseAggregate { get; set; }

    [ColumnName("fine_aggregate")]
    public float FineAggregate { get; set; }

    [ColumnName("age")]
    public float Age { get; set; }

    /// <summary>Reads a request, or returns null and says what is wrong with each field. Plain binding would score a misspelt field as 0.</summary>
    public static Mix? Read(JsonElement body, Dictionary<string, string[]> errors)
    {
        if (body.ValueKind != JsonValueKind.Object)
        {
            errors["body"] = [$"Send an object with the fields {string.Join(", ", Fields.Keys)}."];
            return null;
        }

        var mix = new Mix();
        var seen = new HashSet<string>();
        foreach (JsonProperty field in body.EnumerateObject())
        {
            if (!Fields.TryGetValue(field.Name, out PropertyInfo? property))
                errors[field.Name] = [$"There is no such field. The fields are {string.Join(", ", Fields.Keys)}."];
            else if (!seen.Add(field.Name))
                errors[field.Name] = ["The field is given twice."];
            else if (TryRead(field.Value, out float value))
                property.SetValue(mix, value);
            else
                errors[field.Name] = ["Send a finite number of 0 or more, or null if it is not known."];
        }

        foreach (string name in Fields.Keys.Except(seen))
            errors[name] = ["The field is required. Send null if it is not known."];
        return errors.Count == 0 ? mix : null;
    }

    private static bool TryRead(JsonElement json, out float value)
    {
        value = float.NaN;
        return json.ValueKind == JsonValueKind.Null
            || (json.ValueKind == JsonValueKind.Number && json.TryGetSingle(out value) && value is >= 0 and <= float.MaxValue);
    }
}

/// <summary>The model's output for a row.</summary>
public sealed class Strength
{
    public float Score { get; set; }

    public float[] Features { get; set; } = [];
}
