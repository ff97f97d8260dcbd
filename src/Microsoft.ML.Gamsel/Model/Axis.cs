namespace Microsoft.ML.Gamsel.Model;

/// <summary>The scale that a curve's pieces are polynomials in, where that is not the feature's own.</summary>
/// <param name="Center">Maps to zero.</param>
/// <param name="Spread">The unit.</param>
/// <param name="Compressed">Whether asinh then pulls in the tails.</param>
internal sealed record Axis(double Center, double Spread, bool Compressed)
{
    public double Map(double x) => Compressed ? Math.Asinh((x - Center) / Spread) : (x - Center) / Spread;
}
