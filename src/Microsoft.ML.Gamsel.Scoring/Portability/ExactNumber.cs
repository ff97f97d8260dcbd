using System.Globalization;
using System.Numerics;
using System.Text;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>
/// Reads a JSON number as the nearest double or single. The parsers of older runtimes can miss by a bit, which would fail a
/// whole file's checksum. It is built for .NET too, where tests compare it with that runtime's exact parser.
/// </summary>
internal static class ExactNumber
{
    // Past ten to this power, either way, every number is infinite or zero. Stopping there bounds the arithmetic.
    private const int MostDecades = 400;

    // A point halfway between two doubles has fewer digits. Of further ones it matters only whether any is not zero.
    private const int MostDigits = 800;

    // The sizes of IEEE 754: the bits of a significand, and the power of two of the least positive number.
    private const int DoubleBits = 53;
    private const int DoubleLeastPower = -1074;
    private const int SingleBits = 24;
    private const int SingleLeastPower = -149;

    public static double ToDouble(ReadOnlySpan<byte> number) => Parse(number, DoubleBits, DoubleLeastPower);

    public static float ToSingle(ReadOnlySpan<byte> number) => (float)Parse(number, SingleBits, SingleLeastPower);

    private static double Parse(ReadOnlySpan<byte> number, int bits, int leastPower)
    {
        string text = Encoding.ASCII.GetString(number.ToArray());
        double size = ParseSize(text.TrimStart('-'), bits, leastPower);
        return text[0] == '-' ? -size : size;
    }

    private static double ParseSize(string text, int bits, int leastPower)
    {
        string[] significandAndExponent = text.Split('e', 'E');
        string[] wholeAndFraction = significandAndExponent[0].Split('.');
        string digits = string.Concat(wholeAndFraction).TrimStart('0');
        if (digits.Length == 0)
            return 0;

        // The number is 0.digits times ten to this power.
        long decade = digits.Length;
        if (wholeAndFraction.Length > 1)
            decade -= wholeAndFraction[1].Length;
        if (significandAndExponent.Length > 1)
            decade += ParseExponent(significandAndExponent[1]);
        if (Math.Abs(decade) > MostDecades)
            return decade > 0 ? double.PositiveInfinity : 0;

        digits = digits.TrimEnd('0');
        if (digits.Length > MostDigits)
            digits = digits.Remove(MostDigits) + "1";
        int exponent = (int)decade - digits.Length;
        BigInteger significand = BigInteger.Parse(digits, CultureInfo.InvariantCulture);
        BigInteger numerator = significand * BigInteger.Pow(10, Math.Max(exponent, 0));
        BigInteger denominator = BigInteger.Pow(10, Math.Max(-exponent, 0));
        return Round(numerator, denominator, bits, leastPower);
    }

    // An exponent too long for an integer is as good as the greatest one.
    private static long ParseExponent(string text)
    {
        if (int.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int exponent))
            return exponent;
        return text[0] == '-' ? int.MinValue : int.MaxValue;
    }

    // The nearest number to a fraction that is a whole number of so many bits times a power of two. A tie goes to the
    // even one.
    private static double Round(BigInteger numerator, BigInteger denominator, int bits, int leastPower)
    {
        // The logarithms are rounded, so start below the power that fits, and rise to it.
        int estimate = (int)Math.Floor(BigInteger.Log(numerator, 2) - BigInteger.Log(denominator, 2));
        for (int power = Math.Max(estimate - bits, leastPower); ; power++)
        {
            BigInteger dividend = numerator << Math.Max(-power, 0);
            BigInteger divisor = denominator << Math.Max(power, 0);
            BigInteger whole = BigInteger.DivRem(dividend, divisor, out BigInteger remainder);
            if (whole >= 1L << bits)
                continue;

            int pastHalf = (2 * remainder).CompareTo(divisor);
            bool roundsUp = pastHalf > 0 || (pastHalf == 0 && !whole.IsEven);
            return ((long)whole + (roundsUp ? 1 : 0)) * PowerOfTwo(power);
        }
    }

    // By squaring, which is exact on every runtime.
    private static double PowerOfTwo(int power)
    {
        double result = 1;
        double factor = power < 0 ? 0.5 : 2;
        for (int left = Math.Abs(power); left > 0; left /= 2)
        {
            if (left % 2 == 1)
                result *= factor;
            factor *= factor;
        }

        return result;
    }
}
