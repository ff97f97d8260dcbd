using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Pipeline.Training;
using Microsoft.ML.Gamsel.Terms.Bases;

namespace Microsoft.ML.Gamsel.Pipeline.Transforms;

/// <summary>The output column of a basis transformer. Levels stay one-hot, and the vector is sparse if it has any.</summary>
internal sealed class BasisExpander(BasisSet set)
{
    private readonly int[] _starts = set.ExpandedSlots();
    private readonly int _mostValues = set.Bases.Sum(basis => basis.LevelColumns > 0 ? 1 : basis.Size);

    private int Size => _starts[^1];

    public DataViewSchema.Column FindInput(DataViewSchema schema, string name) =>
        schema.GetColumnOrNull(name) is { Type: VectorDataViewType vector } column && vector.ItemType == NumberDataViewType.Single && vector.Size == set.InputSize ? column
        : throw new ArgumentOutOfRangeException(nameof(schema), $"The input column '{name}' is missing or not a vector of {set.InputSize} Single values. Build it as in training.");

    public DataViewSchema.DetachedColumn OutputColumn(string name)
    {
        var annotations = new DataViewSchema.Annotations.Builder();
        annotations.Add(FeatureLayout.SlotNames, new VectorDataViewType(TextDataViewType.Instance, Size), (ref VBuffer<ReadOnlyMemory<char>> names) =>
            names = new VBuffer<ReadOnlyMemory<char>>(Size, [.. set.ExpandedSlotNames().Select(slot => slot.AsMemory())]));
        annotations.Add(BasisAnnotation.Name, BasisAnnotation.Type, (ref BasisSet bases) => bases = set);
        return new DataViewSchema.DetachedColumn(name, new VectorDataViewType(NumberDataViewType.Single, Size), annotations.ToAnnotations());
    }

    public ValueGetter<VBuffer<float>> Getter(ValueGetter<VBuffer<float>> getInput)
    {
        VBuffer<float> input = default;
        var values = new double[set.Bases.Max(basis => basis.Curve?.Size ?? 0) + 1];
        return (ref VBuffer<float> output) =>
        {
            getInput(ref input);
            if (input.Length != set.InputSize)
                throw new InvalidOperationException($"A feature vector has {input.Length} values, but the bases were learned on {set.InputSize}. Give every row that many.");
            Expand(input.AsFeatureVector(), values, ref output);
        };
    }

    private static void WriteNumeric(FeatureBasis basis, double x, Span<double> values)
    {
        if (double.IsNaN(x))
            values.Clear();
        else
            basis.Curve?.Evaluate(basis.Clamps ? Math.Clamp(x, basis.Minimum, basis.Maximum) : Math.Clamp(x, float.MinValue, float.MaxValue), values);
        if (basis.HasMissingColumn)
            values[^1] = ((double.IsNaN(x) ? 1 : 0) - basis.MissingShare) * basis.MissingScale;
    }

    private void Expand(FeatureVector row, double[] values, ref VBuffer<float> output)
    {
        VBufferEditor<float> editor = VBufferEditor.Create(ref output, Size, _mostValues);
        int count = 0;
        for (int j = 0; j < set.Bases.Length; j++)
        {
            FeatureBasis basis = set.Bases[j];
            float x = row.Read(set.Inputs[j]);
            int first = _starts[j], length = basis.LevelColumns > 0 ? 1 : basis.Size;
            if (basis.LevelColumns > 0)
                (first, values[0]) = basis.LevelColumn(x) is int level and >= 0 ? (first + level, 1) : (first, 0);
            else
                WriteNumeric(basis, x, values.AsSpan(0, length));
            for (int k = 0; k < length; k++, count++)
            {
                editor.Values[count] = StepScorer.ToSingle(values[k]);
                if (_mostValues < Size)
                    editor.Indices[count] = first + k;
            }
        }

        output = editor.Commit();
    }
}
