using System.Runtime.InteropServices;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>A dense or sparse row, read feature by feature, and fastest in slot order.</summary>
internal ref struct FeatureVector
{
    // Up to this many stored values, walking past them is faster than a binary search.
    private const int LongestWalk = 16;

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

    /// <summary>A slot's value.</summary>
    public float this[int slot] => _isDense ? _values[slot] : SparseValue(slot);

    /// <summary>A feature's number or, for a one-hot block, the place of its first set slot; NaN if it has none.</summary>
    public float Read(FeatureSlots feature) =>
        feature.OneHotSlots == 0 ? this[feature.Slot] : NextSet(feature.Slot, feature.OneHotSlots, from: 0);

    /// <summary>
    /// Moves from the place that <see cref="Read"/> gave to that of the block's next set slot. A valid row has none, but
    /// permutation importance makes rows that do.
    /// </summary>
    /// <returns>False if the feature has no further value.</returns>
    public bool ReadNext(FeatureSlots feature, ref float x)
    {
        if (feature.OneHotSlots == 0 || float.IsNaN(x))
            return false;
        x = NextSet(feature.Slot, feature.OneHotSlots, from: (int)x + 1);
        return !float.IsNaN(x);
    }

    /// <summary>The place in a block of the first slot that is set, from some place on; NaN if none is.</summary>
    public float NextSet(int start, int count, int from) => from + (_isDense
        ? FirstSetOfDense(_values.Slice(start + from, count - from))
        : FirstSetOfSparse(start + from, count - from));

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
        // Pairs read their features in any order, so a slot that is not just ahead is searched for.
        bool isBehind = _next > 0 && _indices[_next - 1] >= slot;
        bool isFarAhead = _next + LongestWalk < _indices.Length && _indices[_next + LongestWalk] < slot;
        if (isBehind || isFarAhead)
        {
            int found = _indices.BinarySearch(slot);
            _next = found >= 0 ? found : ~found;
        }

        while (_next < _indices.Length && _indices[_next] < slot)
            _next++;
    }
}
