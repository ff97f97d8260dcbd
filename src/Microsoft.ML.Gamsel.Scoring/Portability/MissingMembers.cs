#if !NET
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
