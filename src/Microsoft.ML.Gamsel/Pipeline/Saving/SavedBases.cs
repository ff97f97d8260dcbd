using Microsoft.ML.Gamsel.Bases;

namespace Microsoft.ML.Gamsel.Pipeline.Saving;

// These records are the format of a basis transformer's bases. Their members' names and order are the JSON's, and a member
// without a default is required. Before adding one, see BasesJson.Version.

/// <summary>The bases of a whole feature vector.</summary>
internal sealed record SavedBases(int InputSize, SavedInput[] Inputs, SavedBasis[] Bases, string[]?[] LevelNames)
{
    public static SavedBases From(BasisSet set) => new(
        set.InputSize,
        Array.ConvertAll(set.Inputs, SavedInput.From),
        Array.ConvertAll(set.Bases, SavedBasis.From),
        set.LevelNames);

    public BasisSet Restore() => new(
        InputSize,
        SavedList.Restore(Inputs, input => input.Restore(), "an input is null"),
        SavedList.Restore(Bases, basis => basis.Restore(), "a basis is null"),
        LevelNames);
}

/// <summary>An entry of <c>bases</c>.</summary>
internal sealed record SavedBasis(
    double Minimum,
    double Maximum,
    double MissingShare,
    bool Clamps,
    bool IsExcluded,
    float[] Histogram,
    SavedCurveBasis? Curve = null,
    SavedLevels? Levels = null,
    float[]? Percentiles = null)
{
    public static SavedBasis From(FeatureBasis basis) => new(
        basis.Minimum,
        basis.Maximum,
        basis.MissingShare,
        basis.Clamps,
        basis.IsExcluded,
        basis.Histogram,
        basis.Curve is null ? null : SavedCurveBasis.From(basis.Curve),
        basis.Levels is null ? null : SavedLevels.From(basis.Levels),
        basis.Percentiles);

    public FeatureBasis Restore() => new(
        Minimum,
        Maximum,
        MissingShare,
        Clamps,
        IsExcluded,
        Histogram,
        Curve?.Restore(),
        Levels?.Restore(),
        Percentiles);
}

/// <summary>A basis's <c>curve</c>.</summary>
internal sealed record SavedCurveBasis(
    SavedPieces Pieces,
    double[] Functions,
    double[] Roughness,
    double Mean,
    double Slope,
    int NominalSize,
    double[]? Trends = null)
{
    public static SavedCurveBasis From(CurveBasis curve) => new(
        SavedPieces.From(curve.Pieces),
        curve.Functions,
        curve.Roughness,
        curve.Mean,
        curve.Slope,
        curve.NominalSize,
        curve.Trends);

    public CurveBasis Restore() => new(
        Pieces.Restore(),
        Functions,
        Roughness,
        Mean,
        Slope,
        NominalSize,
        Trends);
}

/// <summary>A curve's <c>pieces</c>.</summary>
internal sealed record SavedPieces(double[] Breaks, int Degree, double Center, SavedAxis? Axis = null)
{
    public static SavedPieces From(Pieces pieces) =>
        new(pieces.Breaks, pieces.Degree, pieces.Center, pieces.Axis is null ? null : SavedAxis.From(pieces.Axis));

    public Pieces Restore() => new(Breaks, Degree, Center, Axis?.Restore());
}
