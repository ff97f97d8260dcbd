using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Pipeline.Tables;
using static Microsoft.ML.SchemaShape.Column;

namespace Microsoft.ML.Gamsel.Pipeline.Internals;

/// <summary>What loading and featurizing a table need of ML.NET's data views.</summary>
internal static class TableViews
{
    /// <summary>A view, the one that it transforms, and so on back to the source.</summary>
    public static IEnumerable<IDataView> Lineage(IDataView data)
    {
        for (IDataView? view = data; view is not null; view = (view as IDataTransform)?.Source)
            yield return view;
    }

    public static IDataView OfArrays(Host host, IEnumerable<(string Name, Array Values)> columns)
    {
        var builder = new ArrayDataViewBuilder(host.Environment);
        foreach ((string name, Array values) in columns)
        {
            if (values is float[] singles)
                builder.AddColumn(name, NumberDataViewType.Single, singles);
            else if (values is double[] doubles)
                builder.AddColumn(name, NumberDataViewType.Double, doubles);
            else if (values is bool[] booleans)
                builder.AddColumn(name, BooleanDataViewType.Instance, booleans);
            else
                builder.AddColumn(name, (string[])values);
        }

        return builder.GetDataView();
    }

    public static SchemaShape WithOutputs(SchemaShape input, string features, TableTarget[] targets)
    {
        SchemaShape.Column[] added =
        [
            new(features, VectorKind.Vector, NumberDataViewType.Single, isKey: false, Names(FeatureLayout.SlotNames)),
            .. targets.Select(target => target.Kind switch
            {
                LabelKind.Key =>
                    new(target.Name, VectorKind.Scalar, NumberDataViewType.UInt32, isKey: true, Names(KeyNames.KeyValues)),
                LabelKind.Boolean => new(target.Name, VectorKind.Scalar, BooleanDataViewType.Instance, isKey: false),
                _ => new SchemaShape.Column(target.Name, VectorKind.Scalar, NumberDataViewType.Single, isKey: false),
            }),
        ];
        return new SchemaShape(input.ExceptBy(added.Select(column => column.Name), column => column.Name).Concat(added));

        static SchemaShape Names(string kind) => new([new(kind, VectorKind.Vector, TextDataViewType.Instance, isKey: false)]);
    }
}
