using System.Globalization;
using System.Reflection;
using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Pipeline.Reading;

/// <summary>Names the values of a key column.</summary>
internal static class KeyNames
{
    public const string KeyValues = "KeyValues";

    public static bool HasValues(DataViewSchema.Column column) =>
        column.Annotations.Schema.GetColumnOrNull(KeyValues) is not null;

    /// <summary>The values that the keys were made from, as text, or else their indices.</summary>
    public static IEnumerable<string> Of(DataViewSchema.Column column)
    {
        IEnumerable<object> values;
        if (column.Annotations.Schema.GetColumnOrNull(KeyValues)?.Type is VectorDataViewType type)
        {
            // The values' type is known only at run time.
            MethodInfo read = typeof(KeyNames).GetMethod(nameof(Values), BindingFlags.NonPublic | BindingFlags.Static)!;
            values = (IEnumerable<object>)read.MakeGenericMethod(type.ItemType.RawType).Invoke(null, [column])!;
        }
        else
        {
            values = Enumerable.Range(0, (int)((KeyDataViewType)column.Type).Count).Cast<object>();
        }

        return values.Select(value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "");
    }

    private static IEnumerable<object> Values<T>(DataViewSchema.Column column)
    {
        VBuffer<T> values = default;
        column.GetKeyValues(ref values);
        return values.DenseValues().Cast<object>();
    }
}
