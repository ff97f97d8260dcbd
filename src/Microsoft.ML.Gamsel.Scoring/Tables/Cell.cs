using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>What a <see cref="Cell"/> holds.</summary>
internal enum CellKind
{
    Missing,
    Text,
    Single,
    Double,
    Integer,
    Boolean,

    /// <summary>A date by the clock on the wall, which may know its offset from UTC.</summary>
    Date,

    /// <summary>A moment in UTC, with no clock of its own.</summary>
    Instant,
    TimeOfDay,
}

/// <summary>One value as its source holds it, before a plan says what it means. Every source gives these.</summary>
internal readonly ref struct Cell
{
    /// <summary>Past this, a double no longer tells neighbouring whole numbers apart.</summary>
    public const double LargestExactDouble = 1L << 53;

    /// <summary>The same for a single.</summary>
    public const double LargestExactSingle = 1 << 24;

    private const int NoOffset = int.MinValue;

    // An integer, the bits of a double, or ticks.
    private readonly long _bits;
    private readonly int _offset;

    private Cell(CellKind kind, long bits, int? offsetMinutes = null)
    {
        Kind = kind;
        _bits = bits;
        _offset = offsetMinutes ?? NoOffset;
    }

    private Cell(ReadOnlySpan<char> text)
    {
        Kind = text.IsEmpty ? CellKind.Missing : CellKind.Text;
        Text = text;
    }

    public CellKind Kind { get; }

    /// <summary>How far a date's clock is ahead of UTC, if it says.</summary>
    public int? OffsetMinutes => Kind is CellKind.Date or CellKind.Instant && _offset != NoOffset ? _offset : null;

    public ReadOnlySpan<char> Text { get; }

    /// <summary>Whether it has a <see cref="Number"/>, as a Boolean does too.</summary>
    public bool IsNumber => Kind is >= CellKind.Single and <= CellKind.Boolean;

    public double Number => Kind <= CellKind.Double ? BitConverter.Int64BitsToDouble(_bits) : _bits;

    /// <summary>A date, or a time of day on the first of the year 1.</summary>
    public DateTime Clock => new(_bits);

    public static Cell Of(ReadOnlySpan<char> text) => new(text);

    public static Cell Of(float value) =>
        float.IsNaN(value) ? default : new(CellKind.Single, BitConverter.DoubleToInt64Bits(value));

    public static Cell Of(double value) =>
        double.IsNaN(value) ? default : new(CellKind.Double, BitConverter.DoubleToInt64Bits(value));

    public static Cell Of(long value) => new(CellKind.Integer, value);

    public static Cell Of(bool value) => new(CellKind.Boolean, value ? 1 : 0);

    /// <summary>A whole number keeps all of its digits.</summary>
    public static Cell Of(decimal value)
    {
        if (value != decimal.Truncate(value))
            return Of(double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));
        return value is >= long.MinValue and <= long.MaxValue
            ? Of((long)value)
            : new(value.ToString("F0", CultureInfo.InvariantCulture));
    }

    public static Cell Of(DateTime value) => DateParts.OrMissing(value) is null
        ? default
        : value.Kind == DateTimeKind.Utc ? new(CellKind.Instant, value.Ticks, 0) : new(CellKind.Date, value.Ticks);

    public static Cell Of(DateTimeOffset value) =>
        DateParts.OrMissing(value.DateTime) is null ? default : new(CellKind.Date, value.Ticks, (int)value.Offset.TotalMinutes);

    public static Cell Of(TimeSpan value) => value >= TimeSpan.Zero && value.Days == 0
        ? new(CellKind.TimeOfDay, value.Ticks)
        : new(value.ToString("c", CultureInfo.InvariantCulture));

    /// <summary>The cell of a boxed value, as dictionaries and data readers hold them.</summary>
    /// <exception cref="InvalidOperationException">It is no single value.</exception>
    public static Cell Of(object? value, string column) => value switch
    {
        null or DBNull => default,
        string text => new(text),
        double number => Of(number),
        float number => Of(number),
        long or int or short or sbyte or uint or ushort or byte => Of(Convert.ToInt64(value, CultureInfo.InvariantCulture)),
        decimal or ulong => Of(Convert.ToDecimal(value, CultureInfo.InvariantCulture)),
        bool truth => Of(truth),
        DateTime date => Of(date),
        DateTimeOffset date => Of(date),
        TimeSpan time => Of(time),
#if NET
        DateOnly date => Of(date.ToDateTime(TimeOnly.MinValue)),
        TimeOnly time => Of(time.ToTimeSpan()),
#endif
        JsonElement { ValueKind: not (JsonValueKind.Object or JsonValueKind.Array) } element => Of(element),
        JsonValue node => Of(node.GetValue<object>(), column),
        ReadOnlyMemory<char> text => new(text.Span),
        char or IFormattable => new(Convert.ToString(value, CultureInfo.InvariantCulture)),
        _ => throw new InvalidOperationException(
            $"The column '{column}' holds a list or an object ({value.GetType().Name}). Give it one number, text, date or null."),
    };

    /// <summary>The value as a level is named by it. Missing is empty.</summary>
    public override string ToString() => Kind switch
    {
        CellKind.Missing or CellKind.Text => Text.ToString(),
        CellKind.Single => ((float)Number).ToString("R", CultureInfo.InvariantCulture),
        CellKind.Double when Number != Math.Floor(Number) || Math.Abs(Number) > LargestExactDouble =>
            Number.ToString("R", CultureInfo.InvariantCulture),
        CellKind.Double => ((long)Number).ToString(CultureInfo.InvariantCulture),
        CellKind.Integer => _bits.ToString(CultureInfo.InvariantCulture),
        CellKind.Boolean => _bits == 1 ? bool.TrueString : bool.FalseString,
        _ => Clock.ToString(Kind == CellKind.TimeOfDay ? "HH:mm:ss" : "s", CultureInfo.InvariantCulture),
    };

    private static Cell Of(JsonElement element) => element.ValueKind switch
    {
        JsonValueKind.String => new(element.GetString()),
        JsonValueKind.Number when element.TryGetInt64(out long whole) => Of(whole),
        JsonValueKind.Number when CellText.AreDigits(element.GetRawText()) => new(element.GetRawText()),
        JsonValueKind.Number => Of(element.GetDouble()),
        JsonValueKind.True or JsonValueKind.False => Of(element.GetBoolean()),
        _ => default,
    };
}
