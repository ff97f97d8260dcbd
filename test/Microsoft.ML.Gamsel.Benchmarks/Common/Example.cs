using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Benchmarks.Common;

/// <summary>One row as ML.NET reads it. The label is a <see cref="float"/> or a <see cref="bool"/>.</summary>
internal class Example<TLabel, TFeatures>
{
    public TLabel Label { get; set; } = default!;

    public TFeatures Features { get; set; } = default!;
}

internal static class Example
{
    public static SchemaDefinition Schema<TLabel, TFeatures>(int features) =>
        Schema(typeof(Example<TLabel, TFeatures>), features);

    public static SchemaDefinition Schema(Type example, int features)
    {
        var schema = SchemaDefinition.Create(example);
        schema["Features"].ColumnType = new VectorDataViewType(NumberDataViewType.Single, features);
        return schema;
    }

    /// <summary>A view that enumerates <paramref name="rows"/> anew on each pass.</summary>
    public static IDataView Load<TLabel, TFeatures>(IEnumerable<Example<TLabel, TFeatures>> rows, int features) =>
        new MLContext().Data.LoadFromEnumerable(rows, Schema<TLabel, TFeatures>(features));
}
