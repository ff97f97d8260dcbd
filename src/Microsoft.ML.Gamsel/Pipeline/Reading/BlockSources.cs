using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Pipeline.Reading;

/// <summary>
/// Finds the column that a one-hot block was copied from when its slot names do not say, as a hashed block's do not.
/// The size decides if it can; columns of one size are told apart by their values in the first rows.
/// </summary>
/// <param name="data">The rows.</param>
/// <param name="features">The feature column.</param>
/// <param name="blocks">The length of each of its blocks, by first slot.</param>
/// <param name="encoded">The other columns that are one block each.</param>
internal sealed class BlockSources(
    IDataView data, DataViewSchema.Column features, Dictionary<int, int> blocks, List<DataViewSchema.Column> encoded)
{
    // Two different columns all but surely differ within this many rows, and reading them is cheap.
    private const int ComparedRows = 1000;

    private readonly HashSet<int> _used = [];
    private Dictionary<(int Column, int Slot), List<float>>? _levels;

    /// <summary>The name of the source of the block that starts at a slot; null if it is no longer in the data.</summary>
    public string? NameOf(int slot)
    {
        List<DataViewSchema.Column> alike = encoded.FindAll(other => SizeOf(other) == blocks[slot]);
        if (alike.Count > 1 || (alike.Count == 1 && blocks.Values.Count(length => length == blocks[slot]) > 1))
        {
            _levels ??= ReadLevels();
            alike.RemoveAll(other => !_levels[(other.Index, 0)].SequenceEqual(_levels[(features.Index, slot)]));
        }

        if (alike.Count == 0)
            return null;

        DataViewSchema.Column source = alike.MinBy(other => (_used.Contains(other.Index), other.IsHidden));
        _used.Add(source.Index);
        return source.Name;
    }

    private static int SizeOf(DataViewSchema.Column column) => ((VectorDataViewType)column.Type).Size;

    private Dictionary<(int Column, int Slot), List<float>> ReadLevels()
    {
        (int Column, FeatureSlots Block)[] wanted =
        [
            .. blocks.Select(block => (features.Index, new FeatureSlots(features.Name, block.Key, block.Value))),
            .. encoded.Select(other => (other.Index, new FeatureSlots(other.Name, 0, SizeOf(other)))),
        ];
        var levels = wanted.ToDictionary(part => (part.Column, part.Block.Slot), _ => new List<float>());
        using DataViewRowCursor cursor = data.GetRowCursor([features, .. encoded]);
        var columns = wanted
            .GroupBy(part => part.Column)
            .Select(parts => (Get: cursor.GetGetter<VBuffer<float>>(data.Schema[parts.Key]), Parts: parts.ToArray()))
            .ToArray();
        VBuffer<float> vector = default;
        for (int row = 0; row < ComparedRows && cursor.MoveNext(); row++)
        {
            foreach ((ValueGetter<VBuffer<float>> get, (int, FeatureSlots)[] parts) in columns)
            {
                get(ref vector);
                foreach ((int column, FeatureSlots block) in parts)
                    levels[(column, block.Slot)].Add(vector.AsFeatureVector().Read(block));
            }
        }

        return levels;
    }
}
