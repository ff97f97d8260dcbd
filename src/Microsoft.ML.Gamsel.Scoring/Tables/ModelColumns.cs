namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>
/// The reader of each of a model's features, for raw rows and for SQL. A model with no plan reads columns named as its
/// features, or as their sources.
/// </summary>
internal sealed class ModelColumns(FittedPath path)
{
    private readonly Dictionary<string, TableColumn> _planned = ByName(path.Table);
    private readonly ColumnReader?[] _readers = new ColumnReader?[path.Features.Length];

    public static string NameOf(FeatureSlots feature) => feature.Source?.Column ?? feature.Name;

    public static SourceKind KindOf(FeatureSlots feature) => feature.Source?.Kind ?? SourceKind.Number;

    public ColumnReader Of(int feature) => _readers[feature] ??= NewReader(path.Features[feature]);

    /// <summary>
    /// The reader of a label, weight, offset or other column that is no feature. One that is not planned holds numbers.
    /// </summary>
    public ColumnReader Target(string name) => ColumnReader.Of(
        Array.Find(path.Table?.Targets ?? [], target => target.Name == name) ?? new TableTarget(name, TargetKind.Number));

    private static Dictionary<string, TableColumn> ByName(TablePlan? plan)
    {
        Dictionary<string, TableColumn> columns = [];
        foreach (TableColumn column in plan?.Columns ?? [])
            columns[column.Name] = column;
        return columns;
    }

    private static ColumnReader OfBlock(FeatureInfo feature)
    {
        FeatureSlots input = feature.Input;
        var names = new string[input.OneHotSlots];
        foreach ((float place, string name) in feature.Levels!.Values.Zip(feature.LevelNames!, (place, name) => (place, name)))
        {
            if (place >= 0 && place < names.Length)
                names[(int)place] = name;
        }

        // The table transform may keep a last slot for text that it does not know. ML.NET's encoder sets none.
        bool hasSpare = input.Source is not null && names[names.Length - 1] is null;
        Array.Resize(ref names, names.Length - (hasSpare ? 1 : 0));
        var column = new TableColumn(NameOf(input), [SourceKind.Category], names, HasBlanks: hasSpare);
        return new ColumnReader(column, new LevelIndex(names, isStrict: input.Source is null));
    }

    private ColumnReader NewReader(FeatureInfo feature)
    {
        FeatureSlots input = feature.Input;
        if (input.Source is not null && _planned.TryGetValue(input.Source.Column, out TableColumn? planned))
            return new ColumnReader(planned);
        if (input.OneHotSlots > 0)
            return OfBlock(feature);

        // A Boolean column may have become numbers before the model saw it.
        bool isFlag = (feature.Levels?.Values ?? feature.Percentiles)?.All(x => x is 0 or 1) ?? false;
        SourceKind kind = KindOf(input);
        bool isOfDate = kind >= SourceKind.Time;
        return new ColumnReader(new TableColumn(
            NameOf(input),
            [isOfDate ? SourceKind.Time : kind],
            OriginDay: input.Source?.OriginDay ?? 0,
            Spelling: new Spelling(IsFlag: isFlag && !isOfDate)));
    }
}
