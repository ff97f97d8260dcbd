using System.Reflection;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using static Microsoft.ML.SchemaShape.Column;

namespace Microsoft.ML.Gamsel.Pipeline.Internals;

/// <summary>What loading and featurizing a table need of ML.NET's data views.</summary>
internal static class TableViews
{
    // Views that pass on another's rows, but do not say whose.
    private static readonly string[] Wrappers = [nameof(CacheDataView), nameof(OpaqueDataView), "CustomMappingFilterBase`1"];

    /// <summary>A view, the one that it transforms, and so on back to the source.</summary>
    public static List<IDataView> Lineage(IDataView data)
    {
        List<IDataView> views = [];
        for (IDataView? view = data; view is not null; view = (view as IDataTransform)?.Source ?? Wrapped(view))
            views.Add(view);
        return views;
    }

    public static bool IsCache(IDataView view) => view is CacheDataView;

    /// <summary>The order in which ML.NET's own views in memory give their rows for the same generator.</summary>
    public static int[] Shuffled(Random random, int rows) => Internal.Utilities.Utils.GetRandomPermutation(random, rows);

    public static SchemaShape WithOutputs(SchemaShape input, string features, TableTarget[] targets)
    {
        SchemaShape.Column[] added =
        [
            new(features, VectorKind.Vector, NumberDataViewType.Single, isKey: false, Names(FeatureLayout.SlotNames)),
            .. targets.Select(target => target.Kind switch
            {
                TargetKind.Key =>
                    new(target.Name, VectorKind.Scalar, NumberDataViewType.UInt32, isKey: true, Names(KeyNames.KeyValues)),
                TargetKind.Boolean => new(target.Name, VectorKind.Scalar, BooleanDataViewType.Instance, isKey: false),
                _ => new SchemaShape.Column(target.Name, VectorKind.Scalar, NumberDataViewType.Single, isKey: false),
            }),
        ];
        return new SchemaShape(input.ExceptBy(added.Select(column => column.Name), column => column.Name).Concat(added));

        static SchemaShape Names(string kind) => new([new(kind, VectorKind.Vector, TextDataViewType.Instance, isKey: false)]);
    }

    private static IDataView? Wrapped(IDataView view)
    {
        Type? type = view.GetType();
        while (type is not null && Array.IndexOf(Wrappers, type.Name) < 0)
            type = type.BaseType;
        FieldInfo[] fields = type?.GetFields(BindingFlags.Instance | BindingFlags.NonPublic | BindingFlags.DeclaredOnly) ?? [];
        return Array.Find(fields, field => field.FieldType == typeof(IDataView))?.GetValue(view) as IDataView;
    }
}
