using System.Runtime.InteropServices;

namespace Microsoft.ML.Gamsel.Model;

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

    /// <summary>A feature's number or, for a one-hot block, the place of its first set slot; NaN if it has none.</summary>
    public float Read(FeatureSlots feature) => feature.OneHotSlots == 0 ? this[feature.Slot] : FirstSet(feature.Slot, feature.OneHotSlots);

    /// <summary>A slot's value. Slots must be asked for in rising order.</summary>
    public float this[int slot] => _isDense ? _values[slot] : Seek(slot) < _indices.Length && _indices[_next] == slot ? _values[_next] : 0;

    /// <summary>The place of the first slot that is set among some; NaN if none is.</summary>
    public float FirstSet(int start, int count)
    {
        if (!_isDense)
        {
            for (Seek(start); _next < _indices.Length && _indices[_next] < start + count; _next++)
            {
                if (Math.Abs(_values[_next]) > 0)
                    return _indices[_next] - start;
            }

            return float.NaN;
        }

        ReadOnlySpan<int> bits = MemoryMarshal.Cast<float, int>(_values.Slice(start, count));
        for (int at = 0; bits[at..].IndexOfAnyExcept(0) is int skipped and >= 0; at += skipped + 1)
        {
            if (Math.Abs(_values[start + at + skipped]) > 0)
                return at + skipped;
        }

        return float.NaN;
    }

    private int Seek(int slot)
    {
        while (_next < _indices.Length && _indices[_next] < slot)
            _next++;
        return _next;
    }
}
