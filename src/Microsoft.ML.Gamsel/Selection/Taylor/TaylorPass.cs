using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Statistics;

namespace Microsoft.ML.Gamsel.Selection.Taylor;

/// <summary>Writes a score for each row of a block, its offset included. It need not be any one model's.</summary>
/// <param name="index">The block's place in a pass.</param>
/// <param name="block">The rows.</param>
/// <param name="scores">One for each row.</param>
internal delegate void RowScores(int index, RowBlock block, Span<double> scores);

/// <summary>One pass that expands a loss to second order, at one or more sets of scores.</summary>
internal sealed class TaylorPass
{
    // On a log or logit scale, a row that is confidently wrong gets the weight that holds its Newton step to this.
    private const double LongestRowStep = 1000;

    private readonly Family _family;
    private readonly IReadOnlyList<RowScores> _points;
    private readonly double _center;
    private readonly short[] _folds;
    private readonly bool _thins;
    private readonly double _perMeanWeight;

    // The blocks that are being worked on, with their places in the pass and how many points each still has to meet.
    private readonly ConcurrentDictionary<RowBlock, Visit> _visits = new();

    // By block, point and fold. They are added in order afterwards, whichever thread wrote them.
    private readonly List<TaylorTotals[][]> _totals = [];

    private TaylorPass(TrainingData data, Family family, IReadOnlyList<RowScores> points, bool isRough)
    {
        _thins = isRough && family.Link == LinkFunction.Logit;
        _perMeanWeight = data.Profile.Labels.Rows / data.Profile.Labels.Weight;
        _family = family;
        _points = points;
        _center = family.InitialBias(data.Profile.Labels);
        _folds = [.. data.Profile.Folds.Keys.Append(RowBlock.NoFold).Distinct().Order()];
    }

    /// <param name="data">The rows and columns.</param>
    /// <param name="family">The loss.</param>
    /// <param name="points">Where to expand it.</param>
    /// <param name="heldOut">The folds that will be held out, or the validation fold alone.</param>
    /// <param name="isRough">Whether a classifier's rows may be thinned.</param>
    /// <param name="alsoVisit">Sees each block in order with its index, for other work that shares the pass.</param>
    /// <returns>The expansion at each point.</returns>
    public static TaylorGrams[] Run(
        TrainingData data,
        Family family,
        IReadOnlyList<RowScores> points,
        short[] heldOut,
        bool isRough,
        Action<int, RowBlock> alsoVisit)
    {
        var pass = new TaylorPass(data, family, points, isRough);
        double[] centers = [.. points.Select(_ => pass._center)];
        FoldGrams[] grams = FoldGrams.Take(Blocks(), data.Design, heldOut, centers, pass.WriteValues, data.GramWorkers);
        return [.. grams.Select((own, point) => new TaylorGrams(own, pass.TotalsOf(point)))];

        IEnumerable<RowBlock> Blocks()
        {
            foreach ((int index, RowBlock block) in data.Rows.Blocks.Index())
            {
                data.Workers.CheckAlive();
                alsoVisit(index, block);
                if (points.Count == 0 || (block.IsValidation && !heldOut.Contains(RowBlock.ValidationFold)))
                    continue;
                pass._totals.Add(new TaylorTotals[points.Count][]);
                pass._visits[block] = new Visit(index, pass._totals[^1]);
                yield return block;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private void WriteValues(RowBlock block, int point, Span<double> weights, Span<double> response)
    {
        Visit visit = _visits[block];
        RowHeaders headers = block.Headers;
        Span<double> scores = stackalloc double[block.Count];
        Span<double> losses = stackalloc double[block.Count];
        Span<double> residuals = response;
        _points[point](visit.Index, block, scores);
        _family.Evaluate(headers.Labels, scores, losses, residuals);
        _family.Curvature(headers.Labels, scores, weights);

        var totals = new TaylorTotals[_folds.Length];
        double leastPerResidual = _family.Link == LinkFunction.Identity ? 0 : 1 / LongestRowStep;
        for (int i = 0; i < scores.Length; i++)
        {
            double weight = headers.Weights[i];
            double residual = residuals[i];
            double curvature = double.MaxNative(weights[i], leastPerResidual * Math.Abs(residual));
            double score = scores[i] - (headers.Offsets?[i] ?? 0) - _center;
            double factor = _thins ? Thinning.Factor(i, Math.Abs(residual) * weight * _perMeanWeight) : 1;
            double constant = losses[i] + factor * score * (residual + curvature * score / 2);
            weights[i] = factor * weight * curvature;
            response[i] = curvature > 0 ? score + residual / curvature : score;
            totals[PlaceOf(headers.Folds[i])] +=
                new TaylorTotals(weight, weight * losses[i], weight * residual * residual, weight * constant);
        }

        visit.Totals[point] = totals;
        if (visit.CountMet() == _points.Count)
            _visits.TryRemove(block, out _);
    }

    // Folds are mostly numbered from 0 without a gap, and come after the rows of no fold.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PlaceOf(short fold) =>
        fold + 1 < _folds.Length && _folds[fold + 1] == fold ? fold + 1 : Array.BinarySearch(_folds, fold);

    private Dictionary<short, TaylorTotals> TotalsOf(int point) => _folds.Index().ToDictionary(
        fold => fold.Item,
        fold => _totals.Aggregate(default(TaylorTotals), (sum, ofBlock) => sum + ofBlock[point][fold.Index]));

    private sealed record Visit(int Index, TaylorTotals[][] Totals)
    {
        private int _met;

        public int CountMet() => Interlocked.Increment(ref _met);
    }
}
