using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Internals;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Plans;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>A column that a table transformer adds.</summary>
/// <param name="Column">Its name, type and annotations.</param>
/// <param name="Inputs">The columns that it reads.</param>
/// <param name="Getter">Makes its getter for a row that has those active.</param>
/// <param name="Check">Reads a cell of one of them, and throws if the getter would.</param>
internal sealed record TableOutput(
    DataViewSchema.DetachedColumn Column,
    BoundColumn[] Inputs,
    Func<RowCells, Delegate> Getter,
    Func<BoundColumn, CellCheck?> Check);

internal delegate void CellCheck(in Cell cell);

/// <summary>Applies a plan to a data view.</summary>
internal sealed class TableMapper
{
    private readonly TableStep _step;
    private readonly DataViewSchema.DetachedColumn _features;

    // Shared by all cursors and prediction engines.
    private readonly ColumnReader[] _readers;

    public TableMapper(TableStep step)
    {
        _step = step;
        _features = FeatureColumn(step);
        _readers = Array.ConvertAll(step.Columns, column => new ColumnReader(column));
    }

    public static DataViewSchema.Column? Find(DataViewSchema schema, string name) =>
        schema.GetColumnOrNull(name) ?? schema.GetColumnOrNull(ColumnRoles.Match(NamesOf(schema), name) ?? name);

    public static string[] NamesOf(DataViewSchema schema)
    {
        List<string> names = [];
        for (int j = 0; j < schema.Count; j++)
        {
            if (!schema[j].IsHidden)
                names.Add(schema[j].Name);
        }

        return [.. names];
    }

    public static void AddNames(
        DataViewSchema.Annotations.Builder annotations, string kind, int count, Func<IEnumerable<string>> names) =>
        annotations.Add(
            kind,
            new VectorDataViewType(TextDataViewType.Instance, count),
            (ref VBuffer<ReadOnlyMemory<char>> buffer) =>
            {
                var texts = new ReadOnlyMemory<char>[count];
                int slot = 0;
                foreach (string name in names())
                    texts[slot++] = name.AsMemory();
                buffer = new(count, texts);
            });

    /// <exception cref="ArgumentOutOfRangeException">A feature's column is missing, or cannot be read.</exception>
    public TableOutput[] Outputs(DataViewSchema schema, TableSource source)
    {
        // Rows to be scored may lack their label.
        TableTarget[] targets =
            Array.FindAll(_step.Targets, target => Find(schema, target.Name) is { } found && ColumnCells.CanRead(found.Type));
        ColumnReader[] readers = [.. _readers, .. Array.ConvertAll(targets, ColumnReader.Of)];
        var inputs = new DataViewSchema.Column[readers.Length];
        for (int j = 0; j < inputs.Length; j++)
            inputs[j] = Require(schema, readers[j].Column);
        BoundColumn[] bound = BoundColumn.Of(readers, inputs, source);
        BoundColumn[] features = bound[.._readers.Length];

        List<TableOutput> outputs = [new(_features, features, row => new VectorWriter(features, row).Getter, CheckOfFeature)];
        for (int k = 0; k < targets.Length; k++)
            outputs.AddRange(TargetMapper.Outputs(targets[k], bound[features.Length + k]));
        return [.. outputs];
    }

    private static CellCheck? CheckOfFeature(BoundColumn column) =>
        column.MayBeRefused ? (in Cell cell) => column.Reader.Value(cell, column.Reader.Column.Kinds[0]) : null;

    private static DataViewSchema.Column Require(DataViewSchema schema, TableColumn column)
    {
        DataViewSchema.Column input = Find(schema, column.Name) ?? throw new ArgumentOutOfRangeException(
            nameof(schema),
            $"The model reads the column '{column.Name}', which is not in the data. Add it, with blanks if it is unknown, " +
            $"or train with it among FeaturizeTable's exceptions. The data have {Names.List(NamesOf(schema))}.");
        if (column.Slots is null ? ColumnCells.CanRead(input.Type) : Shapes.IsVectorOfSingles(input.Type, column.Size()))
            return input;
        throw new ArgumentOutOfRangeException(
            nameof(schema), $"The column '{input.Name}' is {input.Type}. Give it the type that it had in training.");
    }

    private static List<string> SlotNames(TableColumn[] columns)
    {
        List<string> names = [];
        foreach (TableColumn column in columns)
        {
            names.AddRange(column.IsOneHot
                ? Array.ConvertAll(
                    column.HasBlanks ? [.. column.Levels!, "(unseen)"] : column.Levels!, level => $"{column.Name}.{level}")
                : Array.ConvertAll(column.Features(0), feature => feature.Name));
        }

        return names;
    }

    private static DataViewSchema.DetachedColumn FeatureColumn(TableStep step)
    {
        int size = step.Plan.Size();
        var annotations = new DataViewSchema.Annotations.Builder();
        AddNames(annotations, FeatureLayout.SlotNames, size, () => SlotNames(step.Columns));
        List<int> ranges = [];
        foreach (FeatureSlots feature in step.Plan.Features())
        {
            if (feature.OneHotSlots > 0)
                ranges.AddRange([feature.Slot, feature.Slot + feature.OneHotSlots - 1]);
        }

        if (ranges.Count > 0)
        {
            annotations.Add(
                FeatureLayout.CategoricalSlotRanges,
                new VectorDataViewType(NumberDataViewType.Int32, ranges.Count / 2, 2),
                (ref VBuffer<int> buffer) => buffer = new(ranges.Count, [.. ranges]));
        }

        return new(
            step.Output, new VectorDataViewType(NumberDataViewType.Single, size), TableAnnotation.Add(annotations, step));
    }
}
