using System.Text.Json.Serialization;
using Microsoft.ML.Gamsel.Bases;
using static Microsoft.ML.Gamsel.Scoring.Damage;
using static Microsoft.ML.Gamsel.Scoring.ModelValidation;

namespace Microsoft.ML.Gamsel.Pipeline.Saving;

/// <summary>A basis transformer's bases as JSON, in the same envelope as a model's.</summary>
internal static class BasesJson
{
    private const string Format = "Microsoft.ML.Gamsel.Bases";

    /// <summary>Counted apart from the model's <see cref="FormatVersion"/>, under the same rules.</summary>
    private const int Version = 1;

    public static byte[] Write(BasisSet set) =>
        JsonEnvelope.Write(Format, Version, SavedBases.From(set), BasesJsonContext.Default.SavedBases);

    /// <exception cref="InvalidDataException">The text is not a whole set of bases of a known version.</exception>
    public static BasisSet Read(ReadOnlySpan<byte> json)
    {
        BasisSet set = JsonEnvelope.Read(Format, Version, json, BasesJsonContext.Default.SavedBases).Restore();
        int features = set.Inputs.Length;
        Require(set.Bases.Length == features && set.LevelNames.Length == features, "its lists of features differ in length");
        CheckSlots(set.Inputs, set.InputSize);
        for (int j = 0; j < features; j++)
            CheckBasis(set.Bases[j], set.LevelNames[j], set.Inputs[j]);

        long expandedSize = set.Bases.Sum(basis => (long)basis.Size);
        Require(expandedSize is > 0 and <= int.MaxValue, "its expanded size is out of range");
        return set;
    }

    private static void CheckBasis(FeatureBasis basis, string[]? levelNames, FeatureSlots input)
    {
        Require(basis.Curve is null || basis.Levels is null, "a basis is of two kinds");
        CheckRange(basis.Minimum, basis.Maximum);
        CheckLevels(basis.Levels, levelNames, input);
        CheckSpread(basis.MissingShare, basis.Histogram, basis.Percentiles);
        if (basis.Curve is not null)
            CheckCurve(basis.Curve);
    }

    private static void CheckCurve(CurveBasis curve)
    {
        Pieces pieces = curve.Pieces;
        CheckPieces(pieces.Axis, pieces.Breaks, pieces.Degree);

        bool functionsFit = curve.Size > 0 && curve.Functions.Length == (long)curve.Size * pieces.Length;
        Require(functionsFit && AreFinite(curve.Functions), "a basis does not fit its pieces");

        bool trendsFit = curve.Trends is null || (curve.Trends.Length == curve.Size && AreFinite(curve.Trends));
        Require(trendsFit, "a basis does not fit its trends");
        Require(AreFinite(curve.Roughness) && AreFinite([curve.Mean, curve.Slope, pieces.Center]), "a basis is not finite");
    }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(SavedBases))]
internal sealed partial class BasesJsonContext : JsonSerializerContext;
