using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Microsoft.ML.Gamsel.Rows;

/// <summary>What the first pass learns of one column, over all training rows.</summary>
/// <param name="countLevels">Whether the column is categorical.</param>
internal sealed class ColumnProfile(bool countLevels)
{
    private readonly HashSet<float>? _singleLevels = countLevels ? [] : null;

    public float Minimum { get; private set; } = float.PositiveInfinity;

    public float Maximum { get; private set; } = float.NegativeInfinity;

    /// <summary>The weight of the rows where the column is NaN.</summary>
    public double MissingWeight { get; private set; }

    /// <summary>The number of stored values.</summary>
    public long Entries { get; private set; }

    /// <summary>Whether any block, of validation rows too, leaves the column's zeros out.</summary>
    public bool IsEverSparse { get; private set; }

    public bool HasInfinity { get; private set; }

    /// <summary>The weight of each value of a categorical column, NaN aside.</summary>
    public Dictionary<float, double>? Levels { get; } = countLevels ? [] : null;

    /// <summary>The number of levels that have just one row.</summary>
    public int SingleLevels => _singleLevels?.Count ?? 0;

    /// <summary>The number of rows where a categorical column is not NaN.</summary>
    public long RowsWithLevel { get; private set; }

    public bool IsAllMissing => Minimum > Maximum;

    public void Add(RowBlock block, int column)
    {
        ReadOnlySpan<float> x = block.Values(column);
        bool sparse = block.IsSparse(column);
        IsEverSparse |= sparse;
        Entries += x.Length;
        bool hasNaN = TensorPrimitives.IsNaNAny(x);
        (float low, float high) = Range(x, hasNaN);
        HasInfinity |= float.IsInfinity(low) || float.IsInfinity(high);
        if (block.IsValidation)
            return;

        Minimum = float.MinNumber(Minimum, sparse ? float.MinNumber(low, 0) : low);
        Maximum = float.MaxNumber(Maximum, sparse ? float.MaxNumber(high, 0) : high);
        if (Levels is null && !hasNaN)
            return;

        ReadOnlySpan<ushort> rows = block.Rows(column);
        for (int k = 0; k < x.Length; k++)
        {
            double weight = block.Headers.Weights[sparse ? rows[k] : k];
            if (float.IsNaN(x[k]))
                MissingWeight += weight;
            else if (Levels is not null)
                AddLevel(x[k] + 0f, weight);
        }
    }

    private void AddLevel(float level, double weight)
    {
        CollectionsMarshal.GetValueRefOrAddDefault(Levels!, level, out bool isKnown) += weight;
        RowsWithLevel++;
        if (!isKnown)
            _singleLevels!.Add(level);
        else if (_singleLevels!.Count > 0)
            _singleLevels.Remove(level);
    }

    private static (float Low, float High) Range(ReadOnlySpan<float> x, bool hasNaN)
    {
        if (x.IsEmpty)
            return (0, 0);
        if (!hasNaN)
            return (TensorPrimitives.Min(x), TensorPrimitives.Max(x));

        // TensorPrimitives.MinNumber and MaxNumber give NaN if any value is NaN, despite their names.
        float low = float.NaN;
        float high = float.NaN;
        foreach (float value in x)
        {
            low = float.MinNumber(low, value);
            high = float.MaxNumber(high, value);
        }

        return (low, high);
    }
}
