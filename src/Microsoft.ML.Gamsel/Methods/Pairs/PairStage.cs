using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;

namespace Microsoft.ML.Gamsel.Methods.Pairs;

/// <summary>A model of single terms, the loss that it ended with, and that loss of the bias alone.</summary>
internal sealed record TermsFit(FittedPath Model, Family Family, double NullLoss);

/// <summary>
/// Gives any method pairs. It fits the single terms, finds pairs in their residuals, and fits the single terms again with
/// the pairs as an offset. With pairs off, it only looks whether one is missed.
/// </summary>
internal sealed class PairStage(PairPlan plan, TrainingData data, FeatureBasis[] bases, FitLog log)
{
    // The look for a missed pair must cost little, so it takes a sample of the rows, the features and the pairs.
    private const double HintRows = 2500;
    private const int HintFeatures = 24;
    private const int HintCandidates = 3;

    // A pair is worth a mention if it would explain this share of the remaining deviance.
    private const double HintShare = 0.05;

    // Labels are singles, so a fit that leaves less of the deviance has only rounding for residuals.
    private const double Exact = 1e-10;

    /// <param name="fitTerms">Fits the single terms.</param>
    public FittedPath Run(Func<FitLog, TermsFit> fitTerms)
    {
        if (!plan.IsOn)
            return WithHint(fitTerms(log));

        // What the first fit warns of, the pairs may mend.
        List<string> warnings = [];
        TermsFit alone = fitTerms(log with { Warning = Hold });
        (PairEffect[] pairs, double noise) = HasResiduals(alone) ? Search(alone) : ([], 0);
        log.Info($"Kept {pairs.Length} pairs.");
        if (pairs.Length == 0)
        {
            warnings.ForEach(log.Warning);
            return alone.Model;
        }

        data.Rows.AddToOffsets(block => Score(pairs, alone.Model.Features, block));
        TermsFit beside = fitTerms(log);
        data.Rows.AddToOffsets(null);
        double nullLoss = new FitProblem(data, beside.Family, [], Route.Residual).NullModelOf(0).Loss;
        return Join(beside.Model, pairs, beside.NullLoss / nullLoss, noise);

        void Hold(string warning)
        {
            lock (warnings)
                warnings.Add(warning);
        }
    }

    private static bool HasResiduals(TermsFit fit) => fit.NullLoss > 0 && fit.Model.SelectedStep.DevianceExplained < 1 - Exact;

    private (PairEffect[] Pairs, double Noise) Search(TermsFit alone)
    {
        IEnumerable<RowBlock> blocks = data.Rows.Blocks;
        double share = data.Rows.Cached is null ? (double)data.MemoryBudget / data.Rows.Bytes : 1;
        share = Math.Max(share, RowBlock.Capacity / (double)data.Profile.Labels.Rows);
        if (share < 1)
        {
            log.Warning(
                $"The pairs were fitted to {Math.Max((int)(100 * share), 1)}% of the rows, since no more fit in memory. "
                + "Raise MemoryBudgetInMegabytes to use more.");
            blocks = blocks
                .Select(block => (Block: block, Drawn: PairRows.Drawn(block, share)))
                .Where(part => part.Drawn.Length > 0)
                .Select(part => part.Block.Keep(part.Drawn));
        }

        var rows = new PairRows(blocks, share: 1, bases, alone.Model, alone.Family);
        var search = new PairSearch(rows, alone.Model.SelectedStep.DegreesOfFreedom, plan, data.Workers);
        return (search.Run(log), search.Noise);
    }

    private double[] Score(PairEffect[] pairs, FeatureInfo[] features, RowBlock block)
    {
        var scores = new double[block.Count];
        var values = new float[block.Count];
        Dictionary<PairAxis, Place?[]> places = [];
        foreach (PairEffect pair in pairs)
        {
            Place?[] first = PlacesOn(pair.First);
            Place?[] second = PlacesOn(pair.Second);
            for (int i = 0; i < scores.Length; i++)
                scores[i] += pair.Evaluate(first[i], second[i]);
        }

        return scores;

        Place?[] PlacesOn(PairAxis axis)
        {
            if (places.TryGetValue(axis, out Place?[]? known))
                return known;
            FeatureValues.Read(block, axis.Feature, bases[axis.Feature], values);
            return places[axis] = Array.ConvertAll(values, x => axis.Locate(features[axis.Feature], x));
        }
    }

    // The folds held out rows that the pairs had seen. Efron's covariance penalty is what that gains them.
    private FittedPath Join(FittedPath model, PairEffect[] pairs, double shareLeftByPairs, double noise)
    {
        bool isOptimistic = model.ValidationMeasure == nameof(ValidationMetric.Deviance)
            && !data.Profile.Folds.ContainsKey(RowBlock.ValidationFold);
        double optimism = isOptimistic ? 2 * noise * pairs.Sum(pair => pair.DegreesOfFreedom) : 0;
        HashSet<int> paired = [.. pairs.SelectMany(pair => (int[])[pair.First.Feature, pair.Second.Feature])];
        return model with
        {
            Features = [.. model.Features.Select((feature, j) => paired.Contains(j) && bases[j].Histogram.Length > 0
                ? feature with { Histogram = bases[j].Histogram, Percentiles = bases[j].Percentiles }
                : feature)],
            Pairs = [.. pairs.Concat(model.Pairs ?? []).OrderBy(pair => (pair.First.Feature, pair.Second.Feature))],
            Steps = Array.ConvertAll(model.Steps, step => step with
            {
                DevianceExplained = Math.Max(1 - (1 - step.DevianceExplained) * shareLeftByPairs, 0),
                ValidationLoss = step.ValidationLoss + optimism,
            }),
        };
    }

    private FittedPath WithHint(TermsFit fit)
    {
        FittedPath model = fit.Model;

        // A fit that chooses nothing from the data is too quick for the look to be cheap beside it.
        bool wasChosen = model.ValidationMeasure is not null || model.Features.Any(feature => feature.Evidence is not null);
        if (!wasChosen || plan.Searched.Length < 2 || !HasResiduals(fit))
            return model;
        IReadOnlyList<RowBlock> blocks = data.Rows.Cached ?? data.Rows.Head;
        double share = HintRows / blocks.Where(block => !block.IsValidation).Sum(block => block.Count);
        var rows = new PairRows(blocks, share, bases, model, fit.Family);
        Dictionary<int, double> importance = model.SelectedStep.Terms.ToDictionary(term => term.Feature, term => term.Importance);
        int[] features = [.. plan.Searched.OrderByDescending(importance.GetValueOrDefault).Take(HintFeatures)];
        double freedom = model.SelectedStep.DegreesOfFreedom * rows.Count / data.Profile.Labels.Rows;
        PairHint? hint = new PairSearch(rows, freedom, plan, data.Workers).Strongest(features, HintCandidates);
        return hint?.Share >= HintShare ? model with { PairHint = hint } : model;
    }
}
