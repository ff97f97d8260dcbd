using System.Collections;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Internals;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>
/// Gets back what a data view's types have lost: a DataFrame's nulls, which integers and Booleans give as 0 or false, and a
/// loaded file's text. Those sources number their rows, and splits, filters and shuffles pass the numbers on.
/// </summary>
internal sealed class TableSource
{
    // It is asked by reflection, so that no one needs its package and Apache Arrow who does not use them.
    private const string FrameType = "Microsoft.Data.Analysis.DataFrame";

    private readonly List<IDataView> _views;
    private readonly Dictionary<string, BitArray?> _nulls = [];
    private readonly Lock _lock = new();
    private List<List<long>>? _cachedIds;

    /// <param name="data">The rows, or null if only their schema is known.</param>
    public TableSource(IDataView? data) => _views = data is null ? [] : TableViews.Lineage(data);

    /// <summary>The table that the rows come from, if it was loaded here.</summary>
    public LoadedTable? Table => _views is [.., LoadedTable table] ? table : null;

    /// <summary>Whether the rows come from memory, so that one more pass does no harm.</summary>
    public bool IsHeld => Table?.Raw.IsSmall ?? (_views.Count > 0 && _views[^1].GetRowCount() is not null);

    /// <summary>The loaded column, if no transform has touched it since.</summary>
    public LoadedColumn? Loaded(DataViewSchema.Column column) =>
        Table is { } table && IsUntouched(column) ? table.Columns[table.Schema[column.Name].Index] : null;

    /// <summary>Whether a 0 in the column may have been a database's NULL.</summary>
    public bool MayHaveLostNulls(DataViewSchema.Column column) =>
        HidesNulls(column.Type) && IsUntouched(column) && _views[^1].GetType().DeclaringType == typeof(DatabaseLoader);

    /// <summary>Where a DataFrame has nulls that the column hides; null if it has none.</summary>
    public BitArray? Nulls(DataViewSchema.Column column)
    {
        if (!HidesNulls(column.Type) || !IsUntouched(column))
            return null;
        lock (_lock)
            return _nulls.TryGetValue(column.Name, out BitArray? nulls)
                ? nulls
                : _nulls[column.Name] = NullsOf(_views[^1], column.Name);
    }

    /// <summary>Gives the place in the source of a cursor's current row, or -1 if that is lost, as after resampling.</summary>
    public Func<long> Places(DataViewRow row)
    {
        List<List<long>> caches;
        lock (_lock)
            caches = _cachedIds ??= ReadCachedIds();
        Func<long> ids = Ids(row);
        return () =>
        {
            long id = ids();
            foreach (List<long> before in caches)
                id = id >= 0 && id < before.Count ? before[(int)id] : -1;
            return id;
        };
    }

    private static bool HidesNulls(DataViewType type) =>
        type is NumberDataViewType or BooleanDataViewType or TimeSpanDataViewType
        && type != NumberDataViewType.Single
        && type != NumberDataViewType.Double;

    private static Func<long> Ids(DataViewRow row)
    {
        ValueGetter<DataViewRowId> get = row.GetIdGetter();
        return () =>
        {
            DataViewRowId id = default;
            get(ref id);
            return id.High == 0 ? (long)id.Low : -1;
        };
    }

    private static BitArray? NullsOf(IDataView origin, string name)
    {
        Type? type = origin.GetType();
        while (type is not null && type.FullName != FrameType)
            type = type.BaseType;
        if (type is null)
            return null;

        var columns = (IList)type.GetProperty("Columns")!.GetValue(origin)!;
        var cells = (IEnumerable)columns[origin.Schema[name].Index]!;
        if (cells.GetType().GetProperty("NullCount")!.GetValue(cells) is 0L)
            return null;
        return new BitArray(cells.Cast<object?>().Select(cell => cell is null).ToArray());
    }

    // A cache numbers its rows anew, in the order in which they came.
    private List<List<long>> ReadCachedIds()
    {
        List<List<long>> caches = [];
        for (int k = 0; k + 1 < _views.Count; k++)
        {
            if (!TableViews.IsCache(_views[k]))
                continue;
            caches.Add([]);
            using DataViewRowCursor cursor = _views[k + 1].GetRowCursor([]);
            for (Func<long> ids = Ids(cursor); cursor.MoveNext();)
                caches[^1].Add(ids());
        }

        return caches;
    }

    // A transform that replaces a column leaves the old one hidden under the same name.
    private bool IsUntouched(DataViewSchema.Column column) => _views.Count > 0 && _views.TrueForAll(view =>
    {
        int same = 0;
        for (int j = 0; j < view.Schema.Count; j++)
            same += view.Schema[j].Name == column.Name ? 1 : 0;
        return same == 1 && view.Schema[column.Name].Type.Equals(column.Type);
    });
}
