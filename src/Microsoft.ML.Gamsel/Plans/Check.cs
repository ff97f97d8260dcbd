using System.Diagnostics.CodeAnalysis;
using System.Globalization;

namespace Microsoft.ML.Gamsel;

/// <summary>Option checks whose exceptions name the option, the cause and the cure.</summary>
internal static class Check
{
    public static void That([DoesNotReturnIf(false)] bool condition, string option, string cause, string cure)
    {
        if (!condition)
            throw new ArgumentException($"{option} {cause}. {cure}", option);
    }

    /// <summary>Null passes; NaN does not.</summary>
    public static void Range(double? value, double least, double most, string option)
    {
        if (value is double given && !(given >= least && given <= most))
        {
            if (most >= int.MaxValue)
                throw OutOfRange(given, option, $"a finite value of at least {least}");
            throw OutOfRange(given, option, $"a value from {least} to {most}");
        }
    }

    /// <summary>As <see cref="Range"/>, without the ends.</summary>
    public static void Between(double? value, double above, double below, string option)
    {
        if (value is double given && !(given > above && given < below))
        {
            if (double.IsInfinity(below))
                throw OutOfRange(given, option, $"a finite value above {above}");
            throw OutOfRange(given, option, $"a value above {above} and below {below}");
        }
    }

    public static void Defined<T>(T? value, string option)
        where T : struct, Enum
    {
        if (value is T given && !Enum.IsDefined(given))
        {
            string names = string.Join(", ", Enum.GetNames<T>());
            throw new ArgumentOutOfRangeException(option, $"{option} is {given}, which is out of range. Use one of {names}.");
        }
    }

    public static void ColumnName(string? name, string option, bool optional = false)
    {
        if (optional && name is null)
            return;
        string cure = optional ? "Name a column, or leave it null." : "Name a column.";
        That(!string.IsNullOrWhiteSpace(name), option, "is blank", cure);
    }

    private static ArgumentOutOfRangeException OutOfRange(double value, string option, FormattableString wanted)
    {
        CultureInfo culture = CultureInfo.InvariantCulture;
        return new ArgumentOutOfRangeException(
            option,
            string.Create(culture, $"{option} is {value}, which is out of range. Use {wanted.ToString(culture)}."));
    }
}
