using System.Globalization;
using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>What the user and the source say of a column, before its cells do.</summary>
/// <param name="Name">The column.</param>
/// <param name="Warn">Takes what the user should know.</param>
internal sealed record ColumnBrief(string Name, Action<string> Warn)
{
    public TableColumnType? Type { get; init; }

    /// <summary>Whether the user wants it with no warning, whatever it looks like.</summary>
    public bool IsKept { get; init; }

    /// <summary>Whether the trainer's options name it, so that it must be a feature.</summary>
    public bool IsNamed { get; init; }

    /// <summary>Whether its text is levels, unless all of it is dates.</summary>
    public bool PrefersLevels { get; init; }

    public string? DateFormat { get; init; }

    /// <summary>What the loader found, if the column comes straight from one.</summary>
    public LoadedColumn? Loaded { get; init; }

    /// <summary>The <see cref="LoadedColumn.Words"/> of a feature.</summary>
    public List<string> Words { get; init; } = [];

    /// <summary>Whether 1.234 may well be a thousand.</summary>
    public bool MayGroupByPoints { get; init; }
}

/// <summary>Watches one column go by, and then says which features it gives.</summary>
internal abstract class ColumnSurvey(ColumnBrief brief)
{
    public ColumnBrief Brief => brief;

    public string Name => brief.Name;

    /// <summary>Whether it needs a loaded column's text, and not its values.</summary>
    public virtual bool WantsText => false;

    public abstract void Add(in Cell cell);

    /// <returns>Null for a column that is set aside.</returns>
    public abstract TableColumn? Finish();

    /// <summary>A second survey, for the rare column that one pass cannot settle.</summary>
    /// <param name="planned">What this one found.</param>
    /// <param name="becomesLevels">Whether the trainer makes levels of its numbers.</param>
    public virtual ColumnSurvey? Again(TableColumn planned, bool becomesLevels) => null;

    /// <exception cref="InvalidOperationException">The trainer needs the column.</exception>
    protected TableColumn? SetAside(string reason, string cure = "To use it, name it in TableOptions.Keep.")
    {
        if (brief.IsNamed)
            throw new InvalidOperationException(
                $"The trainer's options name the column '{Name}', which is no feature {reason}. {cure}");
        brief.Warn($"The column '{Name}' was set aside {reason}. {cure}");
        return null;
    }

    protected TableColumn? Blank() =>
        brief.IsNamed
            ? new TableColumn(Name, [SourceKind.Number])
            : SetAside("because it is blank in every row", "Check the loader.");
}

/// <summary>A column whose type says all: a Boolean, a vector of numbers, or one that cannot be a feature.</summary>
internal sealed class TypeSurvey(ColumnBrief brief, DataViewSchema.Column column) : ColumnSurvey(brief)
{
    public override void Add(in Cell cell)
    {
    }

    public override TableColumn? Finish()
    {
        if (column.Type is BooleanDataViewType)
            return new TableColumn(Name, [SourceKind.Boolean]);
        if (column.Type is TimeSpanDataViewType)
            return SetAside($"because its type is {column.Type}", "If it is a time of day, say so in TableOptions.Types.");
        if (column.Type is not VectorDataViewType { IsKnownSize: true } vector || vector.ItemType != NumberDataViewType.Single)
            return SetAside($"because its type is {column.Type}", "To use it, convert it to numbers or text.");
        return new TableColumn(Name, [SourceKind.Number], Slots: SlotNames(vector.Size));
    }

    private string[] SlotNames(int size)
    {
        VBuffer<ReadOnlyMemory<char>> names = new(size, 0, null, null);
        if (column.HasSlotNames())
            column.GetSlotNames(ref names);
        return [.. names
            .DenseValues()
            .Select((slot, k) => slot.IsEmpty ? k.ToString(CultureInfo.InvariantCulture) : slot.ToString())];
    }
}
