using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Rows;

/// <summary>Hashes that are equal for equal rows. Each is a sum over values, so that one can be taken out again.</summary>
internal static class RowKeys
{
    // Columns that no feature has.
    private const int LabelColumn = -1;
    private const int OffsetColumn = -2;
    private const int GroupColumn = -3;

    /// <summary>Of each row's label, offset, group and given columns. Its weight is no part of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ulong[] Of(RowBlock block, int[] columns)
    {
        RowHeaders headers = block.Headers;
        ulong[] keys = Array.ConvertAll(headers.Labels, OfLabel);
        for (int i = 0; headers.Offsets is not null && i < keys.Length; i++)
            keys[i] += Of((float)headers.Offsets[i], Salt(OffsetColumn));
        for (int i = 0; headers.Groups is not null && i < keys.Length; i++)
            keys[i] += headers.Groups[i] * Salt(GroupColumn);
        foreach (int column in columns)
        {
            ReadOnlySpan<float> values = block.Values(column);
            ReadOnlySpan<ushort> rows = block.Rows(column);
            ulong salt = Salt(column);
            for (int k = 0; k < values.Length; k++)
                keys[rows.IsEmpty ? k : rows[k]] += Of(values[k], salt);
        }

        return keys;
    }

    /// <summary>Of each row's given columns alone.</summary>
    public static ulong[] Of(RowTable table, int[] columns)
    {
        var keys = new ulong[table.Count];
        foreach (int column in columns)
        {
            float[] values = table.Column(column);
            ulong salt = Salt(column);
            for (int i = 0; i < keys.Length; i++)
                keys[i] += Of(values[i], salt);
        }

        return keys;
    }

    public static ulong OfLabel(double label) => Of((float)label, Salt(LabelColumn));

    private static ulong Salt(int column) => SplitMix.Hash((ulong)column) | 1;

    // Zero adds nothing, whether or not it is stored.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Of(float value, ulong salt)
    {
        ulong product = BitConverter.SingleToUInt32Bits(value + 0f) * salt;
        return (product ^ (product >> 32)) * salt;
    }
}
