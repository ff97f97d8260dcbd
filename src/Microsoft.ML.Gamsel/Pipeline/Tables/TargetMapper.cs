using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Plans;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>Converts a label, weight or offset for the trainer, and for the evaluators after it.</summary>
internal static class TargetMapper
{
    public static TableOutput[] Outputs(TableTarget target, BoundColumn input)
    {
        if (target.Classes is not { } classes)
            return [Output(new(target.Name, NumberDataViewType.Single), cells => Singles(input.Reader, cells))];
        if (target.Kind == TargetKind.Key)
            return [KeyOutput(target.Name)];
        TableOutput truth = Output(new(target.Name, BooleanDataViewType.Instance), Booleans);
        return target.KeyColumn is null ? [truth] : [truth, KeyOutput(target.KeyColumn)];

        TableOutput Output(DataViewSchema.DetachedColumn column, Func<ColumnCells, Delegate> getter) =>
            new(column, [input], row => getter(input.Cells(row)), Check);

        CellCheck? Check(BoundColumn column) => target.Kind switch
        {
            TargetKind.Number when column.MayBeRefused => (in Cell cell) => column.Reader.Number(cell),
            TargetKind.Boolean => (in Cell cell) => Key(target, column.Reader, cell),
            _ => null,
        };

        ValueGetter<bool> Booleans(ColumnCells cells) =>
            (ref bool value) => value = Key(target, input.Reader, cells.Read()) == 2;

        ValueGetter<uint> Keys(ColumnCells cells) => (ref uint key) => key = Key(target, input.Reader, cells.Read());

        TableOutput KeyOutput(string name)
        {
            var annotations = new DataViewSchema.Annotations.Builder();
            TableMapper.AddNames(annotations, KeyNames.KeyValues, classes.Length, () => classes);
            return Output(new(name, new KeyDataViewType(typeof(uint), classes.Length), annotations.ToAnnotations()), Keys);
        }
    }

    private static ValueGetter<float> Singles(ColumnReader reader, ColumnCells cells) =>
        (ref float value) => value = (float)reader.Number(cells.Read());

    // A class that training did not see is missing, as with MapValueToKey. A Boolean has no way to say so.
    private static uint Key(TableTarget target, ColumnReader reader, in Cell cell)
    {
        int level = reader.Class(cell);
        if (level == LevelIndex.Unseen && target.Kind == TargetKind.Boolean)
        {
            throw reader.Refusal(
                cell.ToString(), $"is not one of the classes {Names.List(target.Classes!)}", "Correct it, or drop the row.");
        }

        return (uint)Math.Max(level + 1, 0);
    }
}
