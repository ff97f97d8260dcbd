using System.Globalization;
using System.Text;
using Microsoft.ML.Gamsel.Scoring;

namespace Microsoft.ML.Gamsel.Tests.Saving;

/// <summary>What the scoring package uses on .NET Standard, against this runtime's own functions.</summary>
public class PortabilityTests
{
    [Theory]
    [InlineData("0")]
    [InlineData("-0.0")]
    [InlineData("0e99999999999")]
    [InlineData("1e99999999999")]
    [InlineData("-1e-99999999999")]
    [InlineData("1E+23")]
    [InlineData("0.00012500")]
    [InlineData("16777217")]
    [InlineData("9007199254740993")]
    [InlineData("9007199254740995")]
    [InlineData("7.038531e-26")]
    [InlineData("3.4028235e38")]
    [InlineData("3.4028236e38")]
    [InlineData("1.7976931348623158e308")]
    [InlineData("1.7976931348623159e308")]
    [InlineData("2.2250738585072011e-308")]
    [InlineData("2.4703282292062327e-324")]
    [InlineData("2.4703282292062328e-324")]
    public void Ties_and_extremes_are_read_exactly(string number) => AssertExact(number);

    [Fact]
    public void A_far_digit_breaks_a_tie() => AssertExact("9007199254740993." + new string('0', 2000) + "1");

    [Fact]
    public void Random_numbers_are_read_exactly()
    {
        var random = new Random(1);
        for (int i = 0; i < 5000; i++)
        {
            double any = BitConverter.Int64BitsToDouble(random.NextInt64(0x7FF0_0000_0000_0000));
            AssertExact(any.ToString(CultureInfo.InvariantCulture));
            AssertExact((random.NextDouble() - 0.5).ToString(CultureInfo.InvariantCulture));
            AssertExact((1000 * random.NextSingle()).ToString(CultureInfo.InvariantCulture));
        }
    }

    [Fact]
    public void Asinh_is_right_to_rounding_at_every_scale()
    {
        for (double x = 1e-300; x < 1e307; x *= 1.37)
        {
            Assert.Equal(1, PortableMath.Asinh(x) / Math.Asinh(x), 1e-15);
            Assert.Equal(-PortableMath.Asinh(x), PortableMath.Asinh(-x));
        }

        Assert.Equal(0, PortableMath.Asinh(0));
    }

    private static void AssertExact(string number)
    {
        byte[] text = Encoding.ASCII.GetBytes(number);
        Assert.Equal(
            BitConverter.DoubleToInt64Bits(double.Parse(number, CultureInfo.InvariantCulture)),
            BitConverter.DoubleToInt64Bits(ExactNumber.ToDouble(text)));
        Assert.Equal(
            BitConverter.SingleToInt32Bits(float.Parse(number, CultureInfo.InvariantCulture)),
            BitConverter.SingleToInt32Bits(ExactNumber.ToSingle(text)));
    }
}
