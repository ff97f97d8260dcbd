using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Internals;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Pipeline.Training;
using Microsoft.ML.Gamsel.Terms.Bases;

namespace Microsoft.ML.Gamsel.Pipeline.Transforms;

/// <summary>
/// The output column of a basis transformer. Levels stay one-hot, and the vector is sparse if it has any.
/// </summary>
internal sealed class BasisExpander(BasisSet set)
{
    private readonly int[] _starts = set.ExpandedSlots();
    private readonly int _storedValues = set.Bases.Sum(StoredValues);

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
        return (ref VBuffer<float> output) =>
        {
            getInput(ref input);
            if (input.Length != set.InputSize)
            {
                throw new InvalidOperationException(
                    $"A feature vector has {input.Length} values, but the bases were learned on {set.InputSize}. " +
                    "Give every row that many.");
            }

            Expand(input.AsFeatureVector(), values, ref output);
        };
    }

    // Of a feature's levels, only the one that is set is stored.
    private static int StoredValues(FeatureBasis basis) => basis.LevelColumns > 0 ? 1 : basis.Size;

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

    private void Expand(FeatureVector row, double[] values, ref VBuffer<float> output)
    {
        VBufferEditor<float> editor = VBufferEditor.Create(ref output, Size, _storedValues);
        bool isSparse = _storedValues < Size;
        int count = 0;
        for (int j = 0; j < set.Bases.Length; j++)
        {
            FeatureBasis basis = set.Bases[j];
            float x = row.Read(set.Inputs[j]);
            int first = _starts[j];
            int length = StoredValues(basis);
            if (basis.LevelColumns > 0)
            {
                // A level that training did not see is stored as a 0 in the first slot.
                int level = basis.LevelColumn(x);
                first += Math.Max(level, 0);
                values[0] = level >= 0 ? 1 : 0;
            }
            else
            {
                WriteNumeric(basis, x, values.AsSpan(0, length));
            }

            for (int k = 0; k < length; k++)
            {
                editor.Values[count] = StepScorer.ToSingle(values[k]);
                if (isSparse)
                    editor.Indices[count] = first + k;
                count++;
            }
        }

        output = editor.Commit();
    }
}
