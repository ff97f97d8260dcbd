namespace Microsoft.ML.Gamsel.Scoring;

// These records are saved as they stand, in a model and in a table transformer, so their members keep their names.

/// <summary>How a table's cells become a model's features. A <see cref="ColumnReader"/> follows it, for every scorer.</summary>
/// <param name="Columns">
/// The columns that fill the feature vector, in order. None if a later step changed the vector, so that no raw row can be read.
/// </param>
/// <param name="Targets">The trainer's label, weight and offset.</param>
internal sealed record TablePlan(TableColumn[] Columns, TableTarget[] Targets)
{
    public int Size()
    {
        int size = 0;
        foreach (TableColumn column in Columns)
            size += column.Size();
        return size;
    }

    public List<FeatureSlots> Features()
    {
        List<FeatureSlots> features = [];
        int slot = 0;
        foreach (TableColumn column in Columns)
        {
            features.AddRange(column.Features(slot));
            slot += column.Size();
        }

        return features;
    }

    /// <summary>Whether these are the features that it makes. Their names may have been made unique since.</summary>
    public bool Makes(FeatureInfo[] features)
    {
        List<FeatureSlots> own = Features();
        int same = 0;
        while (same < Math.Min(own.Count, features.Length)
            && own[same] with { Name = features[same].Input.Name } == features[same].Input)
            same++;
        return same == own.Count && same == features.Length;
    }

    /// <exception cref="InvalidDataException">Its parts do not fit together.</exception>
    public void Check()
    {
        Damage.Require(Array.TrueForAll(Columns, column => column?.IsWhole() == true), "a column lacks its features");
        Damage.Require(Array.TrueForAll(Targets, target => target?.IsWhole() == true), "a label lacks its classes");
    }
}

/// <summary>How one column becomes features.</summary>
/// <param name="Name">The column.</param>
/// <param name="Kinds">What is taken from it: one thing, or a date's time and then its cycles.</param>
/// <param name="Levels">A category's values.</param>
/// <param name="HasBlanks">
/// Whether a category had blanks. They set no slot and get an effect, so an unseen level needs a last slot of its own.
/// </param>
/// <param name="OriginDay">As in <see cref="FeatureSource"/>.</param>
/// <param name="Spelling">How its numbers, dates or times were written.</param>
/// <param name="Slots">The names of a vector's numbers.</param>
/// <param name="IsCoded">
/// Whether a category takes one slot, for the place of its level. So are numbers that a single cannot tell apart, where the
/// trainer was told to make levels of them.
/// </param>
internal sealed record TableColumn(
    string Name,
    SourceKind[] Kinds,
    string[]? Levels = null,
    bool HasBlanks = false,
    int OriginDay = 0,
    Spelling? Spelling = null,
    string[]? Slots = null,
    bool IsCoded = false)
{
    internal bool IsOneHot => Levels is not null && !IsCoded;

    internal bool IsDateOrTime => Kinds[0] is not (SourceKind.Number or SourceKind.Boolean or SourceKind.Category);

    public int Size() => IsOneHot ? Levels!.Length + (HasBlanks ? 1 : 0) : Slots?.Length ?? Kinds.Length;

    public bool IsWhole() =>
        Kinds.Length > 0
        && (Kinds.Length == 1 || Kinds[0] == SourceKind.Time)
        && Size() > 0
        && (Kinds[0] == SourceKind.Category) == (Levels is not null)
        && Array.IndexOf(Levels ?? Slots ?? [], null) < 0
        && Spelling?.IsWhole() != false;

    public FeatureSlots[] Features(int firstSlot)
    {
        var features = new FeatureSlots[Slots?.Length ?? Kinds.Length];
        for (int k = 0; k < features.Length; k++)
        {
            features[k] = Slots is not null
                ? new FeatureSlots($"{Name}.{Slots[k]}", firstSlot + k)
                : new FeatureSlots(
                    k == 0 ? Name : $"{Name}.{Kinds[k]}",
                    firstSlot + k,
                    IsOneHot ? Size() : 0,
                    new FeatureSource(Name, Kinds[k], Kinds[k] == SourceKind.Time ? OriginDay : 0));
        }

        return features;
    }
}

/// <summary>The type in which a trainer needs a column.</summary>
internal enum TargetKind
{
    Number,
    Boolean,
    Key,
}

/// <summary>A label, weight or offset. Only the last is needed to score.</summary>
/// <param name="Name">The column.</param>
/// <param name="Kind">Its type for the trainer.</param>
/// <param name="Classes">A classifier's values of the label. Of two, the second is true.</param>
/// <param name="KeyColumn">
/// A Boolean cannot be missing. So if some labels were, the trainer reads them from this column, as keys.
/// </param>
/// <param name="Spelling">How its numbers were written.</param>
internal sealed record TableTarget(
    string Name, TargetKind Kind, string[]? Classes = null, string? KeyColumn = null, Spelling? Spelling = null)
{
    public bool IsWhole() =>
        (Kind == TargetKind.Number) == (Classes is null)
            && Array.IndexOf(Classes ?? [], null) < 0
            && Spelling?.IsWhole() != false;
}
