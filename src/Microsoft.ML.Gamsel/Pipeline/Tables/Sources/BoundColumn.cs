using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>A column of a plan, and the column of some rows that it is read from.</summary>
/// <param name="Reader">The plan's, with the decimal mark of these rows.</param>
/// <param name="Input">The rows' column.</param>
/// <param name="WantsText">Whether the loader may have typed it otherwise than the plan reads it.</param>
internal sealed record BoundColumn(ColumnReader Reader, DataViewSchema.Column Input, bool WantsText)
{
    /// <summary>Whether the reader may refuse a cell of this type.</summary>
    public bool MayBeRefused => Reader switch
    {
        { Column.Slots: not null } => false,
        { Levels: not null } => Input.Type is not (TextDataViewType or KeyDataViewType) && !WantsText,
        { Column.IsDateOrTime: true } => !ColumnCells.IsDate(Input.Type) || Reader.Spelling.HasSeveralOffsets,
        _ => Input.Type is not (NumberDataViewType or BooleanDataViewType),
    };

    // A number that can be read in two ways. It is refused only if the column is read, as a label need not be.
    private string? Doubtful { get; init; }

    /// <summary>Binds a plan's columns. They are read as in training, unless their file shows another decimal mark.</summary>
    public static BoundColumn[] Of(ColumnReader[] readers, DataViewSchema.Column[] inputs, TableSource source)
    {
        var loaded = new LoadedColumn?[inputs.Length];
        string shown = "";
        for (int j = 0; j < inputs.Length; j++)
        {
            loaded[j] = source.Loaded(inputs[j]);
            char? own = HoldsNumbers(readers[j]) ? OwnMark(readers[j], loaded[j]) : null;
            if (own != readers[j].Spelling.DecimalMark)
                shown += own;
        }

        // The file was saved otherwise than training's, if all columns that say so agree.
        char? newMark = shown != "" && !shown.Contains(NumberText.OtherMark(shown[0]), StringComparison.Ordinal)
            ? shown[0]
            : null;
        var bound = new BoundColumn[inputs.Length];
        for (int j = 0; j < inputs.Length; j++)
        {
            ColumnReader reader = readers[j];
            bool isTyped = loaded[j] is { Type: not TextDataViewType };
            bound[j] = HoldsNumbers(reader) && loaded[j] is { } column
                ? OfNumbers(reader, inputs[j], column, newMark)
                : new BoundColumn(reader, inputs[j], isTyped && (reader.Levels?.Values.NeedsText ?? true));
        }

        return bound;
    }

    /// <exception cref="InvalidOperationException">Neither training nor the file shows the mark of its numbers.</exception>
    public ColumnCells Cells(RowCells row) => Doubtful is null
        ? row.Of(row.Row.Schema[Input.Index], WantsText)
        : throw new InvalidOperationException(LoadedColumn.Ambiguity(Input.Name, Doubtful));

    private static bool HoldsNumbers(ColumnReader reader) => reader is { Levels: null, Column.IsDateOrTime: false };

    // A few cells with the other mark were strays in training, and say nothing of their file.
    private static bool HasStrayNumbers(ColumnReader reader) => Array.Exists(reader.Spelling.Strays ?? [], NumberText.IsNumber);

    private static char? OwnMark(ColumnReader reader, LoadedColumn? column) =>
        HasStrayNumbers(reader) ? column?.GivenMark : column?.OwnMark;

    private static BoundColumn OfNumbers(ColumnReader reader, DataViewSchema.Column input, LoadedColumn column, char? newMark)
    {
        char? mark = OwnMark(reader, column) ?? newMark ?? reader.Spelling.DecimalMark ?? column.Mark;
        if (mark is null && column.IsUndecided)
            return new BoundColumn(reader, input, WantsText: false) { Doubtful = column.Doubtful };
        if (mark != reader.Spelling.DecimalMark)
            reader = new ColumnReader(reader.Column with { Spelling = reader.Spelling with { DecimalMark = mark } });
        return new BoundColumn(reader, input, (column.Doubtful is not null && mark != column.Mark) || HasStrayNumbers(reader));
    }
}
