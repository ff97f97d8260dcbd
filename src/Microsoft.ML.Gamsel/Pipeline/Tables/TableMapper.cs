using System.Globalization;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Internals;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Plans;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>A column that a table transformer adds.</summary>
/// <param name="Column">Its name, type and annotations.</param>
/// <param name="Inputs">The indices of the columns that it reads.</param>
/// <param name="Getter">Makes its getter for a row that has those active.</param>
internal sealed record TableOutput(DataViewSchema.DetachedColumn Column, int[] Inputs, Func<DataViewRow, Delegate> Getter);

/// <summary>Makes a plan's feature vector.</summary>
internal sealed class TableMapper(TablePlan plan)
{
    // Shared by all cursors and prediction engines.
    private readonly Dictionary<string, int>?[] _levels =
        [.. plan.Columns.Select(column => column.Levels?.Index().ToDictionary(own => own.Item, own => own.Index))];

    // Adds a row's values of one column.
    private delegate void Writer(List<int> slots, List<float> values);

    /// <exception cref="ArgumentOutOfRangeException">A feature's column is missing, or cannot be read.</exception>
    public TableOutput[] Outputs(DataViewSchema schema, TableSource source)
    {
        DataViewSchema.Column[] inputs = Array.ConvertAll(plan.Columns, column => Require(schema, column));
        int[] indices = Array.ConvertAll(inputs, input => input.Index);
        var features = new TableOutput(FeatureColumn(), indices, row => Getter(row, indices, source));
        return [features, .. plan.Targets.SelectMany(target => TargetMapper.Outputs(target, schema, source))];
    }

    public static DataViewSchema.Column? Find(DataViewSchema schema, string name) =>
        schema.GetColumnOrNull(name)
        ?? schema.GetColumnOrNull(ColumnRoles.Match(schema.Select(column => column.Name), name) ?? name);

    public static void AddNames(
        DataViewSchema.Annotations.Builder annotations, string kind, int count, IEnumerable<string> names) =>
        annotations.Add(
            kind,
            new VectorDataViewType(TextDataViewType.Instance, count),
            (ref VBuffer<ReadOnlyMemory<char>> buffer) => buffer = new(count, [.. names.Select(name => name.AsMemory())]));

    private static DataViewSchema.Column Require(DataViewSchema schema, TableColumn column)
    {
        DataViewSchema.Column input = Find(schema, column.Name) ?? throw new ArgumentOutOfRangeException(
            nameof(schema),
            $"The model reads the column '{column.Name}', which is not in the data. Add it, with blanks if it is unknown, " +
            "or train with it among FeaturizeTable's exceptions. " +
            $"The data have {Names.List(schema.Select(other => other.Name))}.");
        if (column.Slots is null ? CellReader.CanRead(input.Type) : Shapes.IsVectorOfSingles(input.Type, column.Size()))
            return input;
        throw new ArgumentOutOfRangeException(
            nameof(schema), $"The column '{input.Name}' is {input.Type}. Give it the type that it had in training.");
    }

    private static Writer NumberWriter(Func<double> read, int slot) => (slots, values) =>
    {
        slots.Add(slot);
        values.Add((float)read());
    };

    private static Writer VectorWriter(ValueGetter<VBuffer<float>> get, int firstSlot)
    {
        VBuffer<float> vector = default;
        return (slots, values) =>
        {
            get(ref vector);
            for (int k = 0; k < vector.GetValues().Length; k++)
                slots.Add(firstSlot + (vector.IsDense ? k : vector.GetIndices()[k]));
            values.AddRange(vector.GetValues());
        };
    }

    private static Writer DateWriter(Func<DateTime?> read, TableColumn column, int firstSlot) => (slots, values) =>
    {
        DateTime? date = read();
        for (int k = 0; k < column.Kinds.Length; k++)
        {
            slots.Add(firstSlot + k);
            values.Add(date is null ? float.NaN : DateParts.Of(date.Value, column.Kinds[k], column.OriginDay));
        }
    };

    private static Writer LevelWriter(
        Func<ReadOnlyMemory<char>> read, TableColumn column, Dictionary<string, int> levels, int firstSlot)
    {
        var lookup = levels.GetAlternateLookup<ReadOnlySpan<char>>();
        return (slots, values) =>
        {
            ReadOnlySpan<char> text = read().Span;
            bool isSeen = lookup.TryGetValue(text, out int level);
            if (isSeen || (column.HasBlanks && !text.IsEmpty))
            {
                slots.Add(firstSlot + (isSeen ? level : column.Levels!.Length));
                values.Add(1);
            }
        };
    }

    // Where a few rows happen to hold only numbers or Booleans, a loader gives them that type, and their spelling is lost.
    private static Dictionary<string, int> Respelled(Dictionary<string, int> levels, DataViewType type)
    {
        if (type is not (NumberDataViewType or BooleanDataViewType))
            return levels;
        var respelled = new Dictionary<string, int>(levels);
        foreach ((string name, int level) in levels)
        {
            if (double.TryParse(name, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
                respelled.TryAdd(number.ToString(CultureInfo.InvariantCulture), level);
            else if (bool.TryParse(name, out bool truth))
                respelled.TryAdd(truth.ToString(), level);
        }

        return respelled;
    }

    private DataViewSchema.DetachedColumn FeatureColumn()
    {
        var annotations = new DataViewSchema.Annotations.Builder();
        AddNames(annotations, FeatureLayout.SlotNames, plan.Size(), plan.Columns.SelectMany(column => column.SlotNames()));
        TableAnnotation.Add(annotations, plan);
        int[] ranges = [.. plan.Features()
            .Where(feature => feature.OneHotSlots > 0)
            .SelectMany(feature => new[] { feature.Slot, feature.Slot + feature.OneHotSlots - 1 })];
        if (ranges.Length > 0)
        {
            annotations.Add(
                FeatureLayout.CategoricalSlotRanges,
                new VectorDataViewType(NumberDataViewType.Int32, ranges.Length / 2, 2),
                (ref VBuffer<int> buffer) => buffer = new(ranges.Length, [.. ranges]));
        }

        return new(plan.Output, new VectorDataViewType(NumberDataViewType.Single, plan.Size()), annotations.ToAnnotations());
    }

    private ValueGetter<VBuffer<float>> Getter(DataViewRow row, int[] inputs, TableSource source)
    {
        var writers = new Writer[inputs.Length];
        int size = 0;
        foreach ((int j, TableColumn column) in plan.Columns.Index())
        {
            DataViewSchema.Column input = row.Schema[inputs[j]];
            CellReader cells = source.Reader(row, input);
            writers[j] = column.Kinds[0] switch
            {
                _ when column.Slots is not null => VectorWriter(row.GetGetter<VBuffer<float>>(input), size),
                SourceKind.Category => LevelWriter(cells.Texts(), column, Respelled(_levels[j]!, input.Type), size),
                SourceKind.Time => DateWriter(cells.Dates(column.Spelling ?? DateSpelling.Unambiguous), column, size),
                _ => NumberWriter(cells.Numbers(), size),
            };
            size += column.Size();
        }

        List<int> slots = [];
        List<float> values = [];
        return (ref VBuffer<float> output) =>
        {
            slots.Clear();
            values.Clear();
            foreach (Writer write in writers)
                write(slots, values);

            VBufferEditor<float> editor = VBufferEditor.Create(ref output, size, values.Count);
            values.CopyTo(editor.Values);
            if (values.Count < size)
                slots.CopyTo(editor.Indices);
            output = editor.Commit();
        };
    }
}
