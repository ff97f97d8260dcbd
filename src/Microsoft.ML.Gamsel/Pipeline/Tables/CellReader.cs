using System.Globalization;
using System.Numerics;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Reading;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>
/// Reads a column's current cell as a number, text or date, whatever its type. So rows can be scored from another kind of
/// source than they were trained on. Missing is NaN, empty text and null.
/// </summary>
/// <param name="row">Has the column active.</param>
/// <param name="column">A column that <see cref="CanRead"/> accepts.</param>
/// <param name="isNull">Whether the cell is null, if the source hides that.</param>
internal sealed class CellReader(DataViewRow row, DataViewSchema.Column column, Func<bool>? isNull)
{
    public static bool CanRead(DataViewType type) =>
        type is NumberDataViewType or BooleanDataViewType or TextDataViewType or KeyDataViewType || IsDate(type);

    public static bool IsDate(DataViewType type) => type is DateTimeDataViewType or DateTimeOffsetDataViewType;

    public Func<double> Numbers()
    {
        if (column.Type is NumberDataViewType or BooleanDataViewType)
            return OrMissing(RawNumbers(), double.NaN);
        Func<ReadOnlyMemory<char>> read = Texts();
        return () => ParseNumber(read().Span);
    }

    public Func<ReadOnlyMemory<char>> Texts()
    {
        Func<ReadOnlyMemory<char>> read = column.Type switch
        {
            TextDataViewType => Getter<ReadOnlyMemory<char>, ReadOnlyMemory<char>>(text => text),
            KeyDataViewType => KeyTexts(),
            BooleanDataViewType => Getter<bool, ReadOnlyMemory<char>>(value => (value ? "True" : "False").AsMemory()),
            _ when column.Type == NumberDataViewType.Single => Getter<float, ReadOnlyMemory<char>>(TextOf),
            _ when column.Type == NumberDataViewType.Int64 => Getter<long, ReadOnlyMemory<char>>(TextOf),
            NumberDataViewType => Then(RawNumbers(), TextOf),
            _ => Then(RawDates(), date => date?.ToString("s", CultureInfo.InvariantCulture).AsMemory() ?? default),
        };
        return OrMissing(read, default);
    }

    public Func<DateTime?> Dates(DateSpelling spelling)
    {
        if (IsDate(column.Type))
            return RawDates();
        Func<ReadOnlyMemory<char>> read = Texts();
        return () =>
        {
            ReadOnlySpan<char> text = read().Span;
            return spelling.TryParse(text, out DateTime? date)
                ? date
                : throw Unreadable(text, "a date as in training", "Write it as 2024-01-31, or leave it blank.");
        };
    }

    // It names no row, since ML.NET deals the rows to several cursors, each of which counts its own.
    public InvalidOperationException Unreadable(ReadOnlySpan<char> text, string wanted, string cure) =>
        new($"The column '{column.Name}' has the value '{CellText.Shorten(text)}', which is not {wanted}. {cure}");

    private static ReadOnlyMemory<char> TextOf<T>(T value)
        where T : INumber<T> => T.IsNaN(value) ? default : value.ToString(null, CultureInfo.InvariantCulture).AsMemory();

    private static Func<TResult> Then<T, TResult>(Func<T> read, Func<T, TResult> convert) => () => convert(read());

    private double ParseNumber(ReadOnlySpan<char> text)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
            return number;
        if (bool.TryParse(text, out bool truth))
            return truth ? 1 : 0;
        return CellText.MeansMissing(text) ? double.NaN : throw Unreadable(text, "a number", "Correct it, or leave it blank.");
    }

    private Func<T> OrMissing<T>(Func<T> read, T missing) => isNull is null ? read : () => isNull() ? missing : read();

    private Func<double> RawNumbers() => Type.GetTypeCode(column.Type.RawType) switch
    {
        TypeCode.Boolean => Getter<bool, double>(value => value ? 1 : 0),
        TypeCode.Single => Getter<float, double>(value => value),
        TypeCode.Byte => Getter<byte, double>(value => value),
        TypeCode.SByte => Getter<sbyte, double>(value => value),
        TypeCode.Int16 => Getter<short, double>(value => value),
        TypeCode.UInt16 => Getter<ushort, double>(value => value),
        TypeCode.Int32 => Getter<int, double>(value => value),
        TypeCode.UInt32 => Getter<uint, double>(value => value),
        TypeCode.Int64 => Getter<long, double>(value => value),
        TypeCode.UInt64 => Getter<ulong, double>(value => value),
        _ => Getter<double, double>(value => value),
    };

    private Func<DateTime?> RawDates() => column.Type is DateTimeDataViewType
        ? Getter<DateTime, DateTime?>(DateParts.OrMissing)
        : Getter<DateTimeOffset, DateTime?>(date => DateParts.OrMissing(date.DateTime));

    // Keys count from 1, and 0 is missing.
    private Func<ReadOnlyMemory<char>> KeyTexts()
    {
        string[]? names = KeyNames.HasValues(column) ? [.. KeyNames.Of(column)] : null;
        double count = ((KeyDataViewType)column.Type).Count;
        return Then(RawNumbers(), key =>
        {
            if (key == 0 || key > count)
                return default;
            return names is null ? TextOf(key - 1) : names[(int)key - 1].AsMemory();
        });
    }

    private Func<TResult> Getter<T, TResult>(Func<T, TResult> convert)
    {
        ValueGetter<T> get = row.GetGetter<T>(column);
        T value = default!;
        return () =>
        {
            get(ref value);
            return convert(value);
        };
    }
}
