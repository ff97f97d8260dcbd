using System.Globalization;
using System.Reflection;
using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Pipeline.Reading;

/// <summary>Names the values of a key column.</summary>
internal static class KeyNames
{
    /// <summary>The values that the keys were made from, as text, or else their indices.</summary>
    public static IEnumerable<string> Of(DataViewSchema.Column column)
    {
        IEnumerable<object> values = column.Annotations.Schema.GetColumnOrNull("KeyValues")?.Type is VectorDataViewType type
            ? (IEnumerable<object>)typeof(KeyNames).GetMethod(nameof(Values), BindingFlags.NonPublic | BindingFlags.Static)!.MakeGenericMethod(type.ItemType.RawType).Invoke(null, [column])!
            : Enumerable.Range(0, (int)((KeyDataViewType)column.Type).Count).Cast<object>();
        return values.Select(value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "");
    }

    private static IEnumerable<object> Values<T>(DataViewSchema.Column column)
    {
        VBuffer<T> values = default;
        column.GetKeyValues(ref values);
        return values.DenseValues().Cast<object>();
    }
}
