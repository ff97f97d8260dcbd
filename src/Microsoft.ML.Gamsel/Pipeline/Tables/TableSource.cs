using System.Collections;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Internals;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>
/// Finds the nulls that a data view cannot express: it gives 0 or false for those of integer and Boolean columns. A DataFrame
/// still has them, and is asked by reflection, so that no one needs its package and Apache Arrow who does not use them.
/// </summary>
/// <param name="data">The rows, or null if only their schema is known.</param>
internal sealed class TableSource(IDataView? data)
{
    private const string FrameType = "Microsoft.Data.Analysis.DataFrame";

    public CellReader Reader(DataViewRow row, DataViewSchema.Column column)
    {
        if (OriginOfHiddenNulls(column) is not { } origin || NullsOf(origin, column.Name) is not { } nulls)
            return new CellReader(row, column, isNull: null);

        // A frame's rows have their position as their ID, and splits, filters and shuffles pass it on.
        ValueGetter<DataViewRowId> getId = row.GetIdGetter();
        return new CellReader(row, column, IsNull);

        bool IsNull()
        {
            DataViewRowId id = default;
            getId(ref id);
            if (id.High == 0 && id.Low < (ulong)nulls.Length)
                return nulls[(int)id.Low];
            throw new InvalidOperationException(
                $"The DataFrame's column '{column.Name}' has nulls, which cannot be told from 0 after resampling. " +
                "Make it a SingleDataFrameColumn.");
        }
    }

    /// <summary>Whether a 0 in the column may have been a database's NULL.</summary>
    public bool MayHaveLostNulls(DataViewSchema.Column column) =>
        OriginOfHiddenNulls(column)?.GetType().DeclaringType == typeof(DatabaseLoader);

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

    // The first view, if every transform since has passed the column on untouched.
    private IDataView? OriginOfHiddenNulls(DataViewSchema.Column column)
    {
        bool hasNaN = column.Type == NumberDataViewType.Single || column.Type == NumberDataViewType.Double;
        if (data is null || hasNaN || column.Type is not (NumberDataViewType or BooleanDataViewType))
            return null;

        IDataView[] views = [.. TableViews.Lineage(data)];
        bool isUntouched = views.All(view => view.Schema.Count(other => other.Name == column.Name) == 1);
        return isUntouched ? views[^1] : null;
    }
}
