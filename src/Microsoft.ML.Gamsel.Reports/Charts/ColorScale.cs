using OxyPlot;

namespace Microsoft.ML.Gamsel.Reports.Charts;

/// <summary>Bands of colour for effects: blue below 0, red above, and nearly white around it.</summary>
/// <param name="Step">The width of a band.</param>
internal sealed record ColorScale(double Step)
{
    /// <summary>The bands on each side of the middle one. The outermost have no end.</summary>
    public const int Bands = 6;

    // A few far cells must not wash the others out.
    private const double SharePlaced = 0.98;

    private static readonly OxyColor Middle = OxyColor.Parse("#f3f1ee");
    private static readonly OxyColor Lowest = OxyColor.Parse("#17569c");
    private static readonly OxyColor Highest = OxyColor.Parse("#b0281a");

    /// <summary>A scale of round steps that holds nearly all of some effects.</summary>
    public static ColorScale For(IEnumerable<double> effects)
    {
        double[] sizes = [.. effects.Select(Math.Abs).Where(size => size > 0).Order().DefaultIfEmpty(1)];
        double least = sizes[(int)(SharePlaced * sizes.Length)] / (Bands + 0.5);
        double power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return new ColorScale(power * ((double[])[1, 1.5, 2, 3, 4, 5, 6, 8]).FirstOrDefault(size => size * power >= least, 10));
    }

    public static OxyColor ColorOf(int band) =>
        OxyColor.Interpolate(Middle, band < 0 ? Lowest : Highest, (double)Math.Abs(band) / Bands);

    /// <summary>The colour of text that can be read on a band.</summary>
    public static OxyColor InkOn(int band) => Math.Abs(band) > 4 ? OxyColors.White : Palette.Ink;

    public int BandOf(double effect) => (int)Math.Clamp(Math.Round(effect / Step), -Bands, Bands);
}
