using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Selection.Taylor;

/// <summary>
/// Lets one row stand for several of those that a classifier is sure of, in cross products that only guide a search. This
/// is local case-control sampling: a row is kept with a chance in proportion to its pull, and weighs that much more.
/// </summary>
internal static class Thinning
{
    // A row whose residual is under this is thinned, which adds at most this share to the variance of a
    // gradient. A row at an even chance has a residual of a half.
    private const double LeastPull = 0.04;

    // By a row's place in its block, so that they depend on no seed.
    private static readonly double[] Thresholds =
        [.. Enumerable.Range(0, RowBlock.Capacity).Select(i => LeastPull * SplitMix.Hash((ulong)i) / ulong.MaxValue)];

    /// <summary>What a row's weight is multiplied by.</summary>
    /// <param name="row">Its place in its block.</param>
    /// <param name="pull">Its residual's size, times its weight over the mean weight.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Factor(int row, double pull) =>
        (pull > Thresholds[row] ? 1 : 0) * double.MaxNative(LeastPull / (pull + 1e-300), 1);
}
