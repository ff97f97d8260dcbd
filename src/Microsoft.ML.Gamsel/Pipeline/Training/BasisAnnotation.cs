using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Bases;

namespace Microsoft.ML.Gamsel.Pipeline.Training;

/// <summary>
/// The annotation by which a trainer recognises a basis transformer's output. It hands over the bases themselves, so it costs
/// nothing to read, and transforms that change the values do not pass it on.
/// </summary>
internal sealed class BasisAnnotation() : StructuredDataViewType(typeof(BasisSet))
{
    public const string Name = "AdditiveBases";

    public static BasisAnnotation Type { get; } = new();

    public static BasisSet? Read(DataViewSchema.Column column)
    {
        BasisSet? bases = null;
        if (column.Annotations.Schema.GetColumnOrNull(Name)?.Type is BasisAnnotation)
            column.Annotations.GetValue(Name, ref bases);
        return bases?.ExpandedSlots()[^1] == ((VectorDataViewType)column.Type).Size ? bases : null;
    }

    public override bool Equals(DataViewType other) => other is BasisAnnotation;

    public override bool Equals(object? obj) => obj is BasisAnnotation;

    public override int GetHashCode() => 0;

    public override string ToString() => Name;
}
