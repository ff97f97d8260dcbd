using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Plans;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>Converts a label, weight or offset for the trainer, and for the evaluators after it.</summary>
internal static class TargetMapper
{
    /// <summary>None if the data lack the column, as rows to be scored lack their label.</summary>
    public static TableOutput[] Outputs(TableTarget target, DataViewSchema schema, TableSource source)
    {
        if (TableMapper.Find(schema, target.Name) is not { } input || !CellReader.CanRead(input.Type))
            return [];
        if (target.Classes is not { } classes)
            return [Output(new(target.Name, NumberDataViewType.Single), Singles)];
        if (target.Kind == LabelKind.Key)
            return [KeyOutput(target.Name)];
        TableOutput truth = Output(new(target.Name, BooleanDataViewType.Instance), cells => Booleans(Keys(cells, classes)));
        return target.KeyColumn is null ? [truth] : [truth, KeyOutput(target.KeyColumn)];

        TableOutput Output(DataViewSchema.DetachedColumn column, Func<CellReader, Delegate> getter) =>
            new(column, [input.Index], row => getter(source.Reader(row, row.Schema[input.Index])));

        TableOutput KeyOutput(string name)
        {
            var annotations = new DataViewSchema.Annotations.Builder();
            TableMapper.AddNames(annotations, KeyNames.KeyValues, classes.Length, classes);
            var type = new KeyDataViewType(typeof(uint), classes.Length);
            bool allowsOthers = target.Kind == LabelKind.Key;
            return Output(new(name, type, annotations.ToAnnotations()), cells => Keys(cells, classes, allowsOthers));
        }
    }

    private static ValueGetter<float> Singles(CellReader cells)
    {
        Func<double> read = cells.Numbers();
        return (ref float value) => value = (float)read();
    }

    private static ValueGetter<bool> Booleans(ValueGetter<uint> getKey) => (ref bool value) =>
    {
        uint key = 0;
        getKey(ref key);
        value = key == 2;
    };

    // A class that training did not see is missing, as with MapValueToKey. A Boolean has no way to say so.
    private static ValueGetter<uint> Keys(CellReader cells, string[] classes, bool allowsOthers = false)
    {
        var keys = new Dictionary<string, uint>(StringComparer.OrdinalIgnoreCase);
        foreach ((int index, string name) in classes.Index())
            keys[name] = (uint)index + 1;
        if (classes.Any(CellText.MeansTrue) && classes.Any(CellText.MeansFalse) && classes.Length == 2)
        {
            foreach (string name in classes)
                Array.ForEach(CellText.Synonyms(name), synonym => keys[synonym] = keys[name]);
        }

        var lookup = keys.GetAlternateLookup<ReadOnlySpan<char>>();
        Func<ReadOnlyMemory<char>> read = cells.Texts();
        return (ref uint key) =>
        {
            ReadOnlySpan<char> text = read().Span.Trim();
            if (!lookup.TryGetValue(text, out key) && !allowsOthers && !CellText.MeansMissing(text))
                throw cells.Unreadable(text, $"one of the classes {Names.List(classes)}", "Correct it, or drop the row.");
        };
    }
}
