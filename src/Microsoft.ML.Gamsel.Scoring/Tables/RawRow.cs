using System.Data;
using System.Text.Json;
using Microsoft.ML.Gamsel.Scoring;

namespace Microsoft.ML.Gamsel;

/// <summary>
/// A table's row as it comes, by column name. The model reads each cell as training did, whatever its type: text, a number, a
/// Boolean, a date or a time. Null is a missing value. Names match in any letter case, and other columns are ignored.
/// </summary>
public sealed class RawRow
{
    // The place of a name that several columns have, in one letter case or another.
    private const int Several = -1;

    private readonly string[] _names;
    private readonly Func<int, object?> _read;
    private readonly TextIndex _places = new(ignoresCase: true);

    private RawRow(string[] names, Func<int, object?> read)
    {
        _names = names;
        _read = read;
        for (int place = 0; place < names.Length; place++)
            _places.Add(names[place], place, Several);
    }

    /// <exception cref="ArgumentException">The row has no such column, or several.</exception>
    internal Cell this[string column] => Cell.Of(_read(PlaceOf(column)), column);

    /// <summary>The row that a dictionary or a <c>JsonObject</c> holds now.</summary>
    /// <typeparam name="TValue">The values' type, such as <see cref="object"/> or <see cref="string"/>.</typeparam>
    /// <param name="cells">Each column's name and value.</param>
    /// <returns>The row.</returns>
    public static RawRow From<TValue>(IEnumerable<KeyValuePair<string, TValue>> cells)
    {
        ArgumentNullException.ThrowIfNull(cells, nameof(cells));
        KeyValuePair<string, TValue>[] copy = [.. cells];
        return new RawRow(Array.ConvertAll(copy, cell => cell.Key), place => copy[place].Value);
    }

    /// <summary>The row that a JSON object holds.</summary>
    /// <param name="json">The object, whose document must not be disposed of while the row is in use.</param>
    /// <returns>The row.</returns>
    /// <exception cref="ArgumentException">It is no object.</exception>
    public static RawRow From(JsonElement json) => json.ValueKind == JsonValueKind.Object
        ? From(json.EnumerateObject().Select(member => new KeyValuePair<string, object>(member.Name, member.Value)))
        : throw new ArgumentException($"json is {json.ValueKind}, and not an object. Pass one row's object.", nameof(json));

    /// <summary>
    /// The row on which a data reader stands. It follows the reader, so one serves for all of a result's rows.
    /// </summary>
    /// <param name="record">The reader.</param>
    /// <returns>The row.</returns>
    public static RawRow From(IDataRecord record)
    {
        ArgumentNullException.ThrowIfNull(record, nameof(record));
        return new RawRow([.. Enumerable.Range(0, record.FieldCount).Select(record.GetName)], record.GetValue);
    }

    private int PlaceOf(string column)
    {
        if (!_places.TryFind(column, out int place))
            throw new ArgumentException(
                $"The model reads the column '{column}', which the row lacks. Add it, as null if it is unknown.");
        if (place != Several)
            return place;
        place = Array.IndexOf(_names, column);
        return place >= 0 && place == Array.LastIndexOf(_names, column)
            ? place
            : throw new ArgumentException($"The row has several columns named '{column}'. Remove or rename all but one.");
    }
}
