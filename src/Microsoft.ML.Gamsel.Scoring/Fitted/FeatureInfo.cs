using System.Globalization;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>What is known of a feature at every step.</summary>
/// <param name="Input">Where it is read from.</param>
/// <param name="Minimum">The least training value, far codes aside.</param>
/// <param name="Maximum">The greatest training value, far codes aside.</param>
/// <param name="MissingShare">The share of the training weight where it is missing.</param>
/// <param name="Clamps">Whether values beyond the training range count as its ends.</param>
/// <param name="Histogram">
/// A numeric feature's share of the weight in equal bins over its range, if it is in any step.
/// </param>
/// <param name="Levels">A categorical feature's levels.</param>
/// <param name="LevelNames">Their names.</param>
/// <param name="ExpandedSlot">Its first slot in the expanded vector.</param>
/// <param name="Percentiles">A numeric feature's weighted percentiles, 0 to 100, if it is in any step.</param>
/// <param name="Evidence">What a posterior says of it, for a method that has one.</param>
/// <param name="SpecialValues">The values of a numeric feature that have an effect of their own, off its curve.</param>
/// <param name="Period">If set, a number counts only by its remainder, from 0 up to this.</param>
/// <param name="RandomSpread">For random intercepts, their estimated standard deviation.</param>
internal sealed record FeatureInfo(
    FeatureSlots Input,
    double Minimum,
    double Maximum,
    double MissingShare,
    bool Clamps,
    float[]? Histogram = null,
    LevelBasis? Levels = null,
    string[]? LevelNames = null,
    int? ExpandedSlot = null,
    float[]? Percentiles = null,
    FeatureEvidence? Evidence = null,
    LevelBasis? SpecialValues = null,
    double? Period = null,
    double? RandomSpread = null)
{
    /// <summary>A number's remainder, from 0 up to the period, if there is one. That of infinity is 0.</summary>
    public static double Wrap(double x, double? period)
    {
        if (period is not double length)
            return x;
        double remainder = x - length * Math.Floor(x / length);
        return remainder >= 0 && remainder < length ? remainder : 0;
    }

    /// <summary>The number that a numeric term is evaluated at.</summary>
    public double Limit(double x)
    {
        if (Period is not null)
            return Wrap(x, Period);

        // Infinity would make NaN of the zero coefficients.
        double low = Clamps ? Minimum : float.MinValue;
        double high = Clamps ? Maximum : float.MaxValue;
        if (x < low)
            return low;
        return x > high ? high : x;
    }

    /// <summary>The place among the special values of a number, as a single; negative if it is not one.</summary>
    public int SpecialPlace(double x) => SpecialValues is null ? -1 : Array.IndexOf(SpecialValues.Values, (float)x);

    /// <summary>The name of the level that training saw with this value, or of this special value; otherwise null.</summary>
    public string? LevelName(float value)
    {
        if (SpecialPlace(value) is >= 0 and int place)
            return DateText.Of(Input, value) ?? SpecialValues!.Values[place].ToString(CultureInfo.InvariantCulture);
        int level = Levels is null ? -1 : Array.BinarySearch(Levels.Values, value);
        return level >= 0 ? DateText.Of(Input, value) ?? LevelNames![level] : null;
    }

    /// <summary>A value for a reader: a date, a truth value, a level's name, or else the number.</summary>
    public string Format(double x)
    {
        if (Input.Source?.Kind == SourceKind.Boolean && x is (0 or 1))
            return x == 1 ? "true" : "false";
        return DateText.Of(Input, x) ?? LevelName((float)x) ?? ((float)x).ToString(CultureInfo.InvariantCulture);
    }
}
