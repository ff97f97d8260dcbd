using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Rows;

/// <summary>Passes that give training rows the folds which only a finished first pass can tell.</summary>
internal static class Refolding
{
    // Ordered rows are grouped in this many runs: few, so that a run outlasts the drift, but enough to give a variance.
    private const int Runs = 10;

    /// <summary>Deals the folds that the rows would have had, had they been read as they now are.</summary>
    public static IEnumerable<RowBlock> Deal(IEnumerable<RowBlock> blocks, int folds, int seed, Func<double, int> stratumOf)
    {
        var assigner = new FoldAssigner(folds, seed);
        foreach (RowBlock block in blocks)
        {
            RowHeaders headers = block.Headers;
            for (int i = 0; folds > 0 && !block.IsValidation && i < block.Count; i++)
            {
                int stratum = stratumOf(headers.Labels[i]);
                headers.Folds[i] = headers.Groups is null ? assigner.Next(stratum) : assigner.Next(stratum, headers.Groups[i]);
            }

            yield return block;
        }
    }

    /// <summary>Makes each fold, and each row group, one run of consecutive rows.</summary>
    /// <param name="blocks">The rows.</param>
    /// <param name="folds">The number of folds, or 0.</param>
    /// <param name="rows">The number of training rows.</param>
    public static IEnumerable<RowBlock> Cut(IEnumerable<RowBlock> blocks, int folds, long rows)
    {
        long row = 0;
        foreach (RowBlock block in blocks)
        {
            if (block.IsValidation)
            {
                yield return block;
                continue;
            }

            var groups = new uint[block.Count];
            for (int i = 0; i < block.Count; i++, row++)
            {
                groups[i] = (uint)SplitMix.Hash((ulong)(row * Runs / rows));
                block.Headers.Folds[i] = folds > 0 ? (short)(row * folds / rows) : RowBlock.NoFold;
            }

            yield return block.With(block.Headers with { Groups = groups });
        }
    }
}
