using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Plans;

namespace Microsoft.ML.Gamsel.Pipeline.Reading;

/// <summary>The kind of label that an estimator reads.</summary>
internal enum LabelKind
{
    None,
    Number,
    Boolean,
    Key,
}

/// <summary>The columns that an estimator reads, and the checks of their types.</summary>
internal sealed record InputColumns(
    string Features,
    string? Weight,
    LabelKind LabelKind = LabelKind.None,
    string? Label = null,
    string? Offset = null,
    string? Group = null)
{
    /// <exception cref="ArgumentOutOfRangeException">
    /// A column is missing or of the wrong type, as from ML.NET's own estimators.
    /// </exception>
    public void Check(SchemaShape schema)
    {
        ArgumentNullException.ThrowIfNull(schema);
        SchemaShape.Column features = Find(schema, Features, "feature", "FeatureColumnName");
        if (features.Kind != SchemaShape.Column.VectorKind.Vector || !IsSingle(features))
            throw Mismatch(features, "feature", "a known-sized vector of Single", CureFor(features));

        if (LabelKind == LabelKind.Number)
            RequireScalar(schema, Label, "label", "LabelColumnName", "Single", IsSingle, ToSingle);
        else if (LabelKind == LabelKind.Boolean)
            RequireScalar(schema, Label, "label", "LabelColumnName", "Boolean", IsBoolean, ToBoolean);
        else if (LabelKind == LabelKind.Key)
            RequireScalar(schema, Label, "label", "LabelColumnName", "a key of UInt32", IsKey, ToKey);
        RequireScalar(schema, Weight, "weight", "ExampleWeightColumnName", "Single", IsSingle, ToSingle);
        RequireScalar(schema, Offset, "offset", "OffsetColumnName", "Single", IsSingle, ToSingle);
        RequireScalar(schema, Group, "group", "RowGroupColumnName", "text, a key or a number", CanGroup, ToKey);
    }

    private static bool IsSingle(SchemaShape.Column column) => column.ItemType == NumberDataViewType.Single;

    private static bool IsBoolean(SchemaShape.Column column) => column.ItemType == BooleanDataViewType.Instance;

    private static bool IsKey(SchemaShape.Column column) => column.IsKey && column.ItemType == NumberDataViewType.UInt32;

    private static bool CanGroup(SchemaShape.Column column) => column.ItemType is TextDataViewType or NumberDataViewType;

    private static string ToSingle(SchemaShape.Column column) => column.IsKey
        ? "Use the column that the key was made from, or get it back with Transforms.Conversion.MapKeyToValue."
        : "Load it as that type, or convert it with Transforms.Conversion.ConvertType.";

    // ConvertType reads only a few words, such as "true", and makes true of every number but 0.
    private static string ToBoolean(SchemaShape.Column column)
    {
        const string Map = "name the positive class with Transforms.Conversion.MapValue";
        if (column.IsKey)
            return $"Get its values back with Transforms.Conversion.MapKeyToValue, and then {Map}.";
        return column.ItemType is TextDataViewType
            ? $"To convert it, {Map}, as in MapValue(\"{column.Name}\", new Dictionary<string, bool> {{ [\"yes\"] = true }})."
            : $"If its values are 0 and 1, convert it with Transforms.Conversion.ConvertType. Otherwise {Map}.";
    }

    private static string ToKey(SchemaShape.Column column) => "Convert it with Transforms.Conversion.MapValueToKey.";

    private static string CureFor(SchemaShape.Column features)
    {
        if (features.IsKey)
            return "Encode it with Transforms.Conversion.MapKeyToVector.";
        if (!IsSingle(features))
        {
            return "Convert numbers with Transforms.Conversion.ConvertType, " +
                "and encode text with Transforms.Categorical.OneHotEncoding.";
        }

        return features.Kind == SchemaShape.Column.VectorKind.Scalar
            ? "Make a vector of it with Transforms.Concatenate."
            : "Give it a fixed size, with [VectorType(n)] or a SchemaDefinition.";
    }

    private static void RequireScalar(
        SchemaShape schema,
        string? name,
        string role,
        string option,
        string wanted,
        Func<SchemaShape.Column, bool> fits,
        Func<SchemaShape.Column, string> cure)
    {
        if (name is null)
            return;
        SchemaShape.Column column = Find(schema, name, role, option);
        if (column.Kind != SchemaShape.Column.VectorKind.Scalar)
            throw Mismatch(column, role, wanted, $"Set {option} to a column with one value in a row.");
        if (!fits(column))
            throw Mismatch(column, role, wanted, cure(column));
    }

    private static SchemaShape.Column Find(SchemaShape schema, string name, string role, string option)
    {
        foreach (SchemaShape.Column column in schema)
        {
            if (column.Name == name)
                return column;
        }

        string present = Names.List(schema.Select(column => column.Name));
        throw Error($"The {role} column '{name}' is not in the data. Add it, or set {option} to one of: {present}.");
    }

    private static ArgumentOutOfRangeException Mismatch(
        SchemaShape.Column column, string role, string wanted, string cure)
    {
        string item = column.IsKey ? $"a key of {column.ItemType}" : column.ItemType.ToString()!;
        string actual = column.Kind switch
        {
            SchemaShape.Column.VectorKind.Scalar => item,
            SchemaShape.Column.VectorKind.Vector => $"a vector of {item}",
            _ => $"a variable-length vector of {item}",
        };
        return Error($"The {role} column '{column.Name}' is {actual}, but must be {wanted}. {cure}");
    }

    private static ArgumentOutOfRangeException Error(string message, string parameter = "inputSchema") =>
        new(parameter, message);
}
