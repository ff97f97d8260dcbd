using System.Globalization;
using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>Watches one column go by, and then says which features it gives.</summary>
internal abstract class ColumnSurvey(string name)
{
    public string Name => name;

    /// <summary>Takes in the cursor's current row.</summary>
    public abstract void Add();

    /// <param name="isKept">Whether the user wants the column, whatever it looks like.</param>
    /// <param name="warn">Takes what the user should know.</param>
    /// <returns>Null for a column that is set aside.</returns>
    public abstract TableColumn? Finish(bool isKept, Action<string> warn);

    protected TableColumn? SetAside(
        Action<string> warn, string reason, string cure = "To use it, name it in TableOptions.Keep.")
    {
        warn($"The column '{Name}' was set aside {reason}. {cure}");
        return null;
    }
}

/// <summary>A column whose type says all: a Boolean, a vector of numbers, or one that cannot be a feature.</summary>
internal sealed class TypeSurvey(DataViewSchema.Column column) : ColumnSurvey(column.Name)
{
    public override void Add()
    {
    }

    public override TableColumn? Finish(bool isKept, Action<string> warn)
    {
        if (column.Type is BooleanDataViewType)
            return new TableColumn(Name, [SourceKind.Boolean]);
        if (column.Type is not VectorDataViewType { IsKnownSize: true } vector || vector.ItemType != NumberDataViewType.Single)
            return SetAside(warn, $"because its type is {column.Type}", "To use it, convert it to numbers or text.");

        VBuffer<ReadOnlyMemory<char>> names = new(vector.Size, 0, null, null);
        if (column.HasSlotNames())
            column.GetSlotNames(ref names);
        IEnumerable<string> slots = names.DenseValues()
            .Select((slot, k) => slot.IsEmpty ? k.ToString(CultureInfo.InvariantCulture) : slot.ToString());
        return new TableColumn(Name, [SourceKind.Number], Slots: [.. slots]);
    }
}
