using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>Makes the feature vector of each row of one cursor.</summary>
internal sealed class VectorWriter
{
    private readonly Part[] _parts;
    private readonly int _size;
    private readonly int[] _slots;
    private readonly float[] _values;
    private VBuffer<float> _vector;
    private int _count;

    public VectorWriter(BoundColumn[] columns, RowCells row)
    {
        _parts = new Part[columns.Length];
        int most = 0;
        for (int j = 0; j < columns.Length; j++)
        {
            TableColumn column = columns[j].Reader.Column;
            _parts[j] = column.Slots is null
                ? new Part(columns[j].Reader, _size, columns[j].Cells(row), null)
                : new Part(
                    columns[j].Reader, _size, null, row.Row.GetGetter<VBuffer<float>>(row.Row.Schema[columns[j].Input.Index]));
            _size += column.Size();
            most += column.IsOneHot ? 1 : column.Size();
        }

        _slots = new int[most];
        _values = new float[most];
    }

    public ValueGetter<VBuffer<float>> Getter => Get;

    private void Get(ref VBuffer<float> output)
    {
        _count = 0;
        foreach (Part part in _parts)
        {
            ColumnReader reader = part.Reader;
            if (part.Cells is null)
                AddVector(part);
            else if (reader.Levels is not null)
                AddLevel(part, reader.ValueOfLevel(reader.Level(part.Cells.Read())));
            else if (part.IsDateOrTime)
                AddDate(part);
            else
                Add(part.Slot, (float)reader.Number(part.Cells.Read()));
        }

        VBufferEditor<float> editor = VBufferEditor.Create(ref output, _size, _count);
        _values.AsSpan(0, _count).CopyTo(editor.Values);
        if (_count < _size)
            _slots.AsSpan(0, _count).CopyTo(editor.Indices);
        output = editor.Commit();
    }

    private void Add(int slot, float value)
    {
        _slots[_count] = slot;
        _values[_count++] = value;
    }

    private void AddLevel(Part part, float place)
    {
        if (part.Reader.Column.IsCoded)
            Add(part.Slot, place);
        else if (!float.IsNaN(place))
            Add(part.Slot + (int)place, 1);
    }

    private void AddDate(Part part)
    {
        DateTime? date = part.Reader.Date(part.Cells!.Read());
        SourceKind[] kinds = part.Reader.Column.Kinds;
        for (int k = 0; k < kinds.Length; k++)
            Add(part.Slot + k, part.Reader.ValueOfDate(date, kinds[k]));
    }

    private void AddVector(Part part)
    {
        part.GetVector!(ref _vector);
        ReadOnlySpan<float> values = _vector.GetValues();
        for (int k = 0; k < values.Length; k++)
            Add(part.Slot + (_vector.IsDense ? k : _vector.GetIndices()[k]), values[k]);
    }

    // A column, with its cells or else its vector.
    private sealed record Part(ColumnReader Reader, int Slot, ColumnCells? Cells, ValueGetter<VBuffer<float>>? GetVector)
    {
        public bool IsDateOrTime { get; } = Reader.Column.IsDateOrTime;
    }
}
