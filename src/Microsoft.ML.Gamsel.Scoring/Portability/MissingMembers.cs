#if !NET
using System.Globalization;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>
/// Members of .NET that .NET Standard 2.0 lacks, under their own names, so that callers are written once.
/// </summary>
internal static class MissingMembers
{
    extension(ArgumentNullException)
    {
        public static void ThrowIfNull(object? argument, string paramName)
        {
            if (argument is null)
                throw new ArgumentNullException(paramName);
        }
    }

    extension(double)
    {
        public static bool IsFinite(double value) => !double.IsNaN(value) && !double.IsInfinity(value);

        public static bool TryParse(ReadOnlySpan<char> text, NumberStyles styles, IFormatProvider format, out double value) =>
            double.TryParse(text.ToString(), styles, format, out value);
    }

    extension(bool)
    {
        public static bool TryParse(ReadOnlySpan<char> text, out bool value) => bool.TryParse(text.ToString(), out value);
    }

    extension(DateTimeOffset)
    {
        public static bool TryParse(
            ReadOnlySpan<char> text, IFormatProvider culture, DateTimeStyles styles, out DateTimeOffset value) =>
            DateTimeOffset.TryParse(text.ToString(), culture, styles, out value);

        public static bool TryParseExact(
            ReadOnlySpan<char> text,
            string[] formats,
            IFormatProvider culture,
            DateTimeStyles styles,
            out DateTimeOffset value) =>
            DateTimeOffset.TryParseExact(text.ToString(), formats, culture, styles, out value);
    }

    extension(Math)
    {
        public static double Asinh(double x) => PortableMath.Asinh(x);
    }

    public static int IndexOfAnyExcept(this ReadOnlySpan<int> values, int skipped)
    {
        for (int k = 0; k < values.Length; k++)
        {
            if (values[k] != skipped)
                return k;
        }

        return -1;
    }
}
#endif
