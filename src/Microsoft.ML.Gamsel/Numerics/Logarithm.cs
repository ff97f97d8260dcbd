namespace Microsoft.ML.Gamsel.Numerics;

/// <summary>Logarithms that keep their digits near 1, which <see cref="double.LogP1"/> does not.</summary>
internal static class Logarithm
{
    /// <summary>The logarithm of a ratio.</summary>
    /// <param name="ratio">Positive.</param>
    /// <param name="lessOne">The ratio less 1, computed without that subtraction.</param>
    public static double Of(double ratio, double lessOne) =>
        ratio == 1 ? lessOne : Math.Log(ratio) * (lessOne / (ratio - 1));
}
