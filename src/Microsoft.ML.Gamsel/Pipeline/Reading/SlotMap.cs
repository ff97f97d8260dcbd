using Microsoft.ML.Gamsel.Bases;

namespace Microsoft.ML.Gamsel.Pipeline.Reading;

/// <summary>
/// Where each slot of a feature vector goes in a block of rows: a number to a column of its own, a one-hot block to one
/// column of codes.
/// </summary>
/// <param name="Columns">The slots of each of a block's columns.</param>
/// <param name="Categorical">Per column, whether it holds levels.</param>
/// <param name="NoLevel">The code of a one-hot block with no slot set.</param>
internal sealed record SlotMap(FeatureSlots[] Columns, bool[] Categorical, float NoLevel)
{
    public int Size => Columns[^1].Slot + Math.Max(Columns[^1].OneHotSlots, 1);

    /// <summary>
    /// The map of a basis transformer's output, whose one-hot blocks are empty only for a level that it has not seen.
    /// </summary>
    public static SlotMap OfExpanded(BasisSet set)
    {
        var columns = new List<FeatureSlots>();
        int slot = 0;
        foreach ((FeatureBasis basis, FeatureSlots input) in set.Bases.Zip(set.Inputs))
        {
            if (basis.LevelColumns > 0)
                columns.Add(new FeatureSlots(input.Name, slot, basis.Size));
            else
                columns.AddRange(Enumerable.Range(slot, basis.Size).Select(at => new FeatureSlots(input.Name, at)));
            slot += basis.Size;
        }

        return new SlotMap([.. columns], [.. columns.Select(column => column.OneHotSlots > 0)], -1);
    }

    public int[] ColumnOfEachSlot()
    {
        var columns = new int[Size];
        for (int j = 0; j < Columns.Length; j++)
            columns.AsSpan(Columns[j].Slot, Math.Max(Columns[j].OneHotSlots, 1)).Fill(j);
        return columns;
    }
}
