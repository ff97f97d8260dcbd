using System.Globalization;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Tables;

namespace Microsoft.ML.Gamsel.Pipeline.Reading;

/// <summary>
/// The features in a vector column: one per slot, except that a one-hot block is one. Each gets a name of its own.
/// </summary>
internal sealed class FeatureLayout
{
    public const string SlotNames = "SlotNames";
    public const string CategoricalSlotRanges = "CategoricalSlotRanges";

    // Each feature takes memory for its profile and basis, however few values it has.
    private const int MostFeatures = 500_000;

    private readonly Dictionary<int, string> _slotNames;
    private readonly Dictionary<int, int> _prefixLengths = [];
    private readonly TablePlan? _table;

    public FeatureLayout(IDataView data, DataViewSchema.Column column)
    {
        Size = ((VectorDataViewType)column.Type).Size;
        Dictionary<int, int> blocks = Size <= ModelValidation.MostSlots ? OneHotBlocks(column) : [];
        if (Size - blocks.Values.Sum(length => length - 1) > MostFeatures)
        {
            throw new ArgumentOutOfRangeException(nameof(column), string.Create(
                CultureInfo.InvariantCulture,
                $"The feature column '{column.Name}' has {Size:N0} slots; " +
                $"the limits are {MostFeatures:N0} features and {ModelValidation.MostSlots:N0} slots. " +
                $"Drop some with Transforms.FeatureSelection, or hash into fewer bits."));
        }

        _slotNames = NamesOfSlots(column);
        List<DataViewSchema.Column> encoded = [];
        if (blocks.Count > 0)
            encoded.AddRange(data.Schema.Where(other => other.Index != column.Index && IsOneBlock(other)));
        var sources = new BlockSources(data, column, blocks, encoded);
        _table = TableAnnotation.Read(column)?.Plan;
        Dictionary<int, FeatureSlots> ofTable = _table?.Features().ToDictionary(own => own.Slot) ?? [];
        var features = new List<FeatureSlots>();
        var taken = new HashSet<string>();
        for (int slot = 0; slot < Size; slot += Math.Max(features[^1].OneHotSlots, 1))
        {
            int length = blocks.GetValueOrDefault(slot);
            FeatureSlots? known = ofTable.GetValueOrDefault(slot);
            if (known is not null)
                _prefixLengths[slot] = known.Name.Length + 1;
            string? given = known?.Name ?? (length == 0 ? _slotNames.GetValueOrDefault(slot) : NameOfBlock(slot, length));
            string name = given ?? string.Create(CultureInfo.InvariantCulture, $"{column.Name}[{slot}]");
            while (!taken.Add(name))
                name = string.Create(CultureInfo.InvariantCulture, $"{name}[{slot}]");
            features.Add(new FeatureSlots(name, slot, length, known?.Source));
        }

        Features = [.. features];

        string? NameOfBlock(int slot, int length) =>
            PrefixOf(slot, length, encoded) ?? sources.NameOf(slot) ?? (length == Size ? column.Name : null);
    }

    public int Size { get; }

    public FeatureSlots[] Features { get; }

    /// <summary>The name of a level: its slot name without the column's, or else its number.</summary>
    public string LevelName(FeatureSlots feature, float level)
    {
        if (feature is { OneHotSlots: 0, Source.Kind: SourceKind.Category } && level >= 0)
            return Array.Find(_table!.Columns, column => column.Name == feature.Source.Column)!.Levels![(int)level];
        if (feature.OneHotSlots == 0 || !_slotNames.TryGetValue(feature.Slot + (int)level, out string? name))
            return level.ToString(CultureInfo.InvariantCulture);
        int prefixLength = Math.Min(_prefixLengths.GetValueOrDefault(feature.Slot), name.Length);
        return name[prefixLength..];
    }

    private static Dictionary<int, string> NamesOfSlots(DataViewSchema.Column column)
    {
        VBuffer<ReadOnlyMemory<char>> names = default;
        if (column.HasSlotNames())
            column.GetSlotNames(ref names);
        return names.Items()
            .Where(name => !name.Value.Span.IsWhiteSpace())
            .ToDictionary(name => name.Key, name => name.Value.ToString());
    }

    // The annotation lists each block's first and last slot.
    private static Dictionary<int, int> OneHotBlocks(DataViewSchema.Column column)
    {
        VBuffer<int> ranges = default;
        if (column.Annotations.Schema.GetColumnOrNull(CategoricalSlotRanges)?.Type.RawType == typeof(VBuffer<int>))
            column.Annotations.GetValue(CategoricalSlotRanges, ref ranges);
        var blocks = new Dictionary<int, int>();
        foreach (int[] range in ranges.DenseValues().Chunk(2))
        {
            if (range is [>= 0 and int first, int last] && last >= first && last < ((VectorDataViewType)column.Type).Size)
                blocks[first] = last - first + 1;
        }

        return blocks;
    }

    private static bool IsOneBlock(DataViewSchema.Column column) =>
        column.Type is VectorDataViewType vector
        && OneHotBlocks(column) is { Count: 1 } blocks
        && blocks.GetValueOrDefault(0) == vector.Size;

    // Concatenate names a slot "column.level", and either part may hold dots, so the block's column is looked up in the
    // schema.
    private string? PrefixOf(int slot, int length, List<DataViewSchema.Column> encoded)
    {
        string[] names = [.. Enumerable.Range(slot, length).Where(_slotNames.ContainsKey).Select(at => _slotNames[at])];
        if (names.Length == 0)
            return null;

        string? prefix = encoded
            .Where(other => ((VectorDataViewType)other.Type).Size == length)
            .Select(other => UpTo(other.Name))
            .OfType<string>()
            .Where(StartsAll)
            .MaxBy(name => name.Length);
        int dot = names[0].IndexOf('.', StringComparison.Ordinal);
        if (prefix is null && length < Size && dot > 0 && StartsAll(names[0][..dot]))
            prefix = names[0][..dot];
        if (prefix is not null)
            _prefixLengths[slot] = prefix.Length + 1;
        return prefix;

        // A nested Concatenate puts its own name in front.
        string? UpTo(string name)
        {
            int at = $".{names[0]}".IndexOf($".{name}.", StringComparison.Ordinal);
            return at >= 0 ? names[0][..(at + name.Length)] : null;
        }

        bool StartsAll(string name) => names.All(full => full.StartsWith(name + ".", StringComparison.Ordinal));
    }
}
