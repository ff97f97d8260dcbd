using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Pipeline.Internals;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Pipeline.Training;

namespace Microsoft.ML.Gamsel.Pipeline.Transforms;

/// <summary>
/// The output column of a basis transformer. Levels stay one-hot, and the vector is sparse if it has any.
/// </summary>
internal sealed class BasisExpander(BasisSet set)
{
    private readonly int[] _starts = set.ExpandedSlots();

    private int Size => _starts[^1];

    public DataViewSchema.Column FindInput(DataViewSchema schema, string name)
    {
        if (schema.GetColumnOrNull(name) is { } column && Shapes.IsVectorOfSingles(column.Type, set.InputSize))
            return column;

        throw new ArgumentOutOfRangeException(
            nameof(schema),
            $"The input column '{name}' is missing or not a vector of {set.InputSize} Single values. Build it as in training.");
    }

    public DataViewSchema.DetachedColumn OutputColumn(string name)
    {
        var annotations = new DataViewSchema.Annotations.Builder();
        var namesType = new VectorDataViewType(TextDataViewType.Instance, Size);
        annotations.Add<VBuffer<ReadOnlyMemory<char>>>(FeatureLayout.SlotNames, namesType, GetSlotNames);
        annotations.Add(BasisAnnotation.Name, BasisAnnotation.Type, (ref BasisSet bases) => bases = set);

        var type = new VectorDataViewType(NumberDataViewType.Single, Size);
        return new DataViewSchema.DetachedColumn(name, type, annotations.ToAnnotations());
    }

    public ValueGetter<VBuffer<float>> Getter(ValueGetter<VBuffer<float>> getInput)
    {
        VBuffer<float> input = default;

        // Room for the largest curve and its column for "missing".
        var values = new double[set.Bases.Max(basis => basis.Curve?.Size ?? 0) + 1];
        var stored = new List<(int Slot, float Value)>();
        return (ref VBuffer<float> output) =>
        {
            getInput(ref input);
            if (input.Length != set.InputSize)
            {
                throw new InvalidOperationException(
                    $"A feature vector has {input.Length} values, but the bases were learned on {set.InputSize}. " +
                    "Give every row that many.");
            }

            Expand(input.AsFeatureVector(), values, stored);
            Store(stored, ref output);
        };
    }

    private static void WriteNumeric(FeatureBasis basis, double x, Span<double> values)
    {
        bool isMissing = double.IsNaN(x);
        if (isMissing)
        {
            values.Clear();
        }
        else
        {
            // Infinity would make NaN of the zero coefficients.
            double low = basis.Clamps ? basis.Minimum : float.MinValue;
            double high = basis.Clamps ? basis.Maximum : float.MaxValue;
            basis.Curve?.Evaluate(Math.Clamp(x, low, high), values);
        }

        if (basis.HasMissingColumn)
            values[^1] = ((isMissing ? 1 : 0) - basis.MissingShare) * basis.MissingScale;
    }

    private void GetSlotNames(ref VBuffer<ReadOnlyMemory<char>> names) =>
        names = new VBuffer<ReadOnlyMemory<char>>(Size, [.. set.ExpandedSlotNames().Select(slot => slot.AsMemory())]);

    private void Expand(FeatureVector row, double[] values, List<(int Slot, float Value)> stored)
    {
        stored.Clear();
        for (int j = 0; j < set.Bases.Length; j++)
        {
            FeatureBasis basis = set.Bases[j];
            float x = row.Read(set.Inputs[j]);
            if (basis.LevelColumns == 0)
            {
                int size = basis.Size;
                WriteNumeric(basis, x, values.AsSpan(0, size));
                for (int k = 0; k < size; k++)
                    stored.Add((_starts[j] + k, StepScorer.ToSingle(values[k])));
                continue;
            }

            // A level that training did not see sets no slot.
            do
            {
                if (basis.LevelColumn(x) is >= 0 and int level)
                    stored.Add((_starts[j] + level, 1));
            }
            while (row.ReadNext(set.Inputs[j], ref x));
        }
    }

    private void Store(List<(int Slot, float Value)> stored, ref VBuffer<float> output)
    {
        VBufferEditor<float> editor = VBufferEditor.Create(ref output, Size, stored.Count);
        bool isSparse = stored.Count < Size;
        for (int k = 0; k < stored.Count; k++)
        {
            editor.Values[k] = stored[k].Value;
            if (isSparse)
                editor.Indices[k] = stored[k].Slot;
        }

        output = editor.Commit();
    }
}
