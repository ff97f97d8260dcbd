namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>
/// Functions that .NET Standard 2.0 lacks. They are built for .NET too, where tests compare them with its own.
/// </summary>
internal static class PortableMath
{
    // From here on, adding 1 does not change a number's square, which may also overflow.
    private const double Large = 1 << 28;

    public static double Asinh(double x)
    {
        double size = Math.Abs(x);
        double square = size * size;

        // log(x + sqrt(1 + x²)), with the 1 taken out of the sum so that a small x keeps its digits.
        double result = size >= Large
            ? Math.Log(size) + Math.Log(2)
            : LogOfOnePlus(size + square / (1 + Math.Sqrt(1 + square)));
        return x < 0 ? -result : result;
    }

    // The quotient undoes the rounding of the sum.
    private static double LogOfOnePlus(double x)
    {
        double sum = 1 + x;
        return sum == 1 ? x : Math.Log(sum) * (x / (sum - 1));
    }
}
