using System.Globalization;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Reading;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>Gives the current cell of a data view's column, whatever its type.</summary>
internal abstract class ColumnCells
{
    private delegate Cell Converter<in T>(T value);

    public static bool CanRead(DataViewType type) =>
        type is NumberDataViewType or BooleanDataViewType or TextDataViewType or KeyDataViewType or TimeSpanDataViewType
            || IsDate(type);

    public static bool IsDate(DataViewType type) => type is DateTimeDataViewType or DateTimeOffsetDataViewType;

    /// <param name="row">Has the column active.</param>
    /// <param name="column">A column that <see cref="CanRead"/> accepts.</param>
    public static ColumnCells Of(DataViewRow row, DataViewSchema.Column column)
    {
        if (column.Type is TextDataViewType)
            return new Texts(row.GetGetter<ReadOnlyMemory<char>>(column));
        if (column.Type == NumberDataViewType.Single)
            return new Singles(row.GetGetter<float>(column));
        ColumnCells cells = OfRarerType(row, column);
        return column.Type is KeyDataViewType type
            ? new Keys(cells, type.Count, KeyNames.HasValues(column) ? [.. KeyNames.Of(column)] : null)
            : cells;
    }

    public abstract Cell Read();

    private static ColumnCells OfRarerType(DataViewRow row, DataViewSchema.Column column)
    {
        return Type.GetTypeCode(column.Type.RawType) switch
        {
            TypeCode.Boolean => New<bool>(Cell.Of),
            TypeCode.Double => New<double>(Cell.Of),
            TypeCode.Byte => New<byte>(value => Cell.Of((long)value)),
            TypeCode.SByte => New<sbyte>(value => Cell.Of((long)value)),
            TypeCode.Int16 => New<short>(value => Cell.Of((long)value)),
            TypeCode.UInt16 => New<ushort>(value => Cell.Of((long)value)),
            TypeCode.Int32 => New<int>(value => Cell.Of((long)value)),
            TypeCode.UInt32 => New<uint>(value => Cell.Of((long)value)),
            TypeCode.Int64 => New<long>(Cell.Of),
            TypeCode.UInt64 => New<ulong>(value => Cell.Of((decimal)value)),
            TypeCode.DateTime => New<DateTime>(Cell.Of),
            _ => column.Type is TimeSpanDataViewType ? New<TimeSpan>(Cell.Of) : New<DateTimeOffset>(Cell.Of),
        };

        ColumnCells New<T>(Converter<T> convert)
            where T : struct => new Converted<T>(row.GetGetter<T>(column), convert);
    }

    private sealed class Texts(ValueGetter<ReadOnlyMemory<char>> get) : ColumnCells
    {
        private ReadOnlyMemory<char> _text;

        public override Cell Read()
        {
            get(ref _text);
            return Cell.Of(_text.Span);
        }
    }

    private sealed class Singles(ValueGetter<float> get) : ColumnCells
    {
        public override Cell Read()
        {
            float value = 0;
            get(ref value);
            return Cell.Of(value);
        }
    }

    private sealed class Converted<T>(ValueGetter<T> get, Converter<T> convert) : ColumnCells
        where T : struct
    {
        public override Cell Read()
        {
            T value = default;
            get(ref value);
            return convert(value);
        }
    }

    // Keys count from 1, and 0 is missing.
    private sealed class Keys(ColumnCells numbers, ulong count, string[]? names) : ColumnCells
    {
        public override Cell Read()
        {
            double key = numbers.Read().Number;
            if (key < 1 || key > count)
                return default;
            return Cell.Of(names?[(int)key - 1] ?? (key - 1).ToString(CultureInfo.InvariantCulture));
        }
    }
}
