using System.Runtime.InteropServices;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>A dense or sparse row, read feature by feature in slot order.</summary>
internal ref struct FeatureVector
{
    private readonly ReadOnlySpan<float> _values;
    private readonly ReadOnlySpan<int> _indices;
    private readonly bool _isDense;
    private int _next;

    public FeatureVector(ReadOnlySpan<float> values)
    {
        _values = values;
        _isDense = true;
    }

    public FeatureVector(ReadOnlySpan<float> values, ReadOnlySpan<int> indices)
    {
        _values = values;
        _indices = indices;
    }

    /// <summary>A slot's value. Slots must be asked for in rising order.</summary>
    public float this[int slot] => _isDense ? _values[slot] : SparseValue(slot);

    /// <summary>A feature's number or, for a one-hot block, the place of its first set slot; NaN if it has none.</summary>
    public float Read(FeatureSlots feature) =>
        feature.OneHotSlots == 0 ? this[feature.Slot] : FirstSet(feature.Slot, feature.OneHotSlots);

    /// <summary>The place of the first slot that is set among some; NaN if none is.</summary>
    public float FirstSet(int start, int count) =>
        _isDense ? FirstSetOfDense(_values.Slice(start, count)) : FirstSetOfSparse(start, count);

    // Neither NaN nor a negative zero is set, though both have bits.
    private static bool IsSet(float value) => Math.Abs(value) > 0;

    private static float FirstSetOfDense(ReadOnlySpan<float> block)
    {
        // As integers, a run of zeros is skipped a vector at a time.
        ReadOnlySpan<int> bits = MemoryMarshal.Cast<float, int>(block);
        for (int at = 0; at < bits.Length; at++)
        {
            int zeros = bits.Slice(at).IndexOfAnyExcept(0);
            if (zeros < 0)
                break;
            at += zeros;
            if (IsSet(block[at]))
                return at;
        }

        return float.NaN;
    }

    private float FirstSetOfSparse(int start, int count)
    {
        Seek(start);
        for (; _next < _indices.Length && _indices[_next] < start + count; _next++)
        {
            if (IsSet(_values[_next]))
                return _indices[_next] - start;
        }

        return float.NaN;
    }

    private float SparseValue(int slot)
    {
        Seek(slot);
        bool isStored = _next < _indices.Length && _indices[_next] == slot;
        return isStored ? _values[_next] : 0;
    }

    private void Seek(int slot)
    {
        while (_next < _indices.Length && _indices[_next] < slot)
            _next++;
    }
}
