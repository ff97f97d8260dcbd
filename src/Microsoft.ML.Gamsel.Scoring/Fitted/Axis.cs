namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>The scale that a curve's pieces are polynomials in, where that is not the feature's own.</summary>
/// <param name="Center">Maps to zero.</param>
/// <param name="Spread">The unit.</param>
/// <param name="Compressed">Whether asinh then pulls in the tails.</param>
internal sealed record Axis(double Center, double Spread, bool Compressed)
{
    public double Map(double x)
    {
        double standardized = (x - Center) / Spread;
        return Compressed ? Math.Asinh(standardized) : standardized;
    }

    public double ValueAt(double place) => Center + Spread * (Compressed ? Math.Sinh(place) : place);
}
