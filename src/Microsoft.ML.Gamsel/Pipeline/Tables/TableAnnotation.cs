using System.Runtime.CompilerServices;
using System.Text;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Reading;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>
/// The annotation by which a trainer learns where a table's features come from. It is the plan as text, so it outlives
/// caching and saving of the data, and transforms that change the values do not pass it on.
/// </summary>
internal static class TableAnnotation
{
    public const string Name = "TableColumns";

    // Most views pass on the annotations themselves, so the text is seldom written or read.
    private static readonly ConditionalWeakTable<DataViewSchema.Annotations, TableStep> Known = [];

    /// <summary>Adds it as the last of a column's annotations.</summary>
    public static DataViewSchema.Annotations Add(DataViewSchema.Annotations.Builder builder, TableStep step)
    {
        builder.Add(
            Name,
            TextDataViewType.Instance,
            (ref ReadOnlyMemory<char> text) => text = Encoding.UTF8.GetString(step.ToJson()).AsMemory());
        DataViewSchema.Annotations annotations = builder.ToAnnotations();
        Known.Add(annotations, step);
        return annotations;
    }

    public static TableStep? Read(DataViewSchema.Column column)
    {
        if (column.Annotations.Schema.GetColumnOrNull(Name)?.Type is not TextDataViewType)
            return null;
        TableStep step = Known.GetValue(column.Annotations, Parse);
        return column.Type is VectorDataViewType vector && vector.Size == step.Plan.Size() ? step : null;
    }

    /// <summary>That of a trainer's features. Another step, such as a basis transformer, may stand between them.</summary>
    public static TableStep? Find(DataViewSchema schema, string features)
    {
        TableStep? step = Read(schema[features]);
        for (int j = schema.Count - 1; j >= 0 && step is null; j--)
            step = Read(schema[j]);
        return step;
    }

    /// <summary>Passes on the transformer's warnings, and refuses features that the user forgot to leave out.</summary>
    /// <returns>The columns to read.</returns>
    public static InputColumns Examine(DataViewSchema schema, InputColumns columns, Action<string> warn)
    {
        TableStep? plan = Find(schema, columns.Features);
        if (plan is null)
            return columns;

        Refuse(columns.Label, "label");
        if (!plan.Kept.Contains(columns.Weight))
            Refuse(columns.Weight, "weight");
        if (!plan.Kept.Contains(columns.Offset))
            Refuse(columns.Offset, "offset");
        foreach (string warning in plan.Warnings)
            warn(warning);

        string? keys = Array.Find(plan.Targets, target => target.Name == columns.Label)?.KeyColumn;
        bool readsKeys = keys is not null && columns.LabelKind == LabelKind.Boolean && schema.GetColumnOrNull(keys) is not null;
        return readsKeys ? columns with { Label = keys, LabelKind = LabelKind.Key } : columns;

        void Refuse(string? name, string role) => Check.That(
            plan.Columns.All(column => column.Name != name) || !MayHold(schema[columns.Features], name!),
            nameof(TableOptions.Except),
            $"does not name the {role} column '{name}', so FeaturizeTable made a feature of it",
            "Name it there, or Append the trainer directly to FeaturizeTable.");
    }

    private static TableStep Parse(DataViewSchema.Annotations annotations)
    {
        ReadOnlyMemory<char> text = default;
        annotations.GetValue(Name, ref text);
        return TableStep.FromJson(Encoding.UTF8.GetBytes(text.ToString()));
    }

    // The table's vector may also be left over from another model. Later steps add to a slot's name at either end.
    private static bool MayHold(DataViewSchema.Column features, string column)
    {
        if (!features.HasSlotNames())
            return true;
        VBuffer<ReadOnlyMemory<char>> names = default;
        features.GetSlotNames(ref names);
        return names.DenseValues().Any(name => $".{name}.".Contains($".{column}.", StringComparison.Ordinal));
    }
}
