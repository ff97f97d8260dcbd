using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Methods.Pairs;

/// <summary>Reads an encoded column as the fitted model would be given it.</summary>
internal static class FeatureValues
{
    // Training refuses an infinite value, so no level has it.
    private const float UnseenLevel = float.PositiveInfinity;

    /// <summary>Writes each row's number or level value, and NaN for a missing one.</summary>
    public static void Read(RowBlock block, int feature, FeatureBasis basis, Span<float> values)
    {
        values = values[..block.Count];
        block.CopyColumn(feature, values);
        if (basis.Levels is { Values: var levels })
        {
            foreach (ref float value in values)
            {
                // The code after the levels' is that of a missing value.
                float known = value >= 0 && value < levels.Length ? levels[(int)value] : float.NaN;
                value = value < 0 ? UnseenLevel : known;
            }
        }
        else if (basis.Repeated is { } repeated)
        {
            foreach (ref float value in values)
            {
                if (float.IsNaN(value) && repeated.PlaceOf(value) is var place and not RepeatedValues.None)
                    value = repeated.Values[place];
            }
        }
    }
}
