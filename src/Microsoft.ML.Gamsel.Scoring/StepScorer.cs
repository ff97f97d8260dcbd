namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>Scores rows under a path's selected step. Zero terms cost nothing, and nothing is allocated.</summary>
internal sealed class StepScorer(FittedPath path)
{
    private readonly double _bias = path.SelectedStep.Bias;

    private readonly (FeatureInfo Feature, TermEffect Effect)[] _terms =
        Array.ConvertAll(path.SelectedStep.Terms, term => (path.Features[term.Feature], term));

    /// <summary>Rounds to the nearest finite single.</summary>
    public static float ToSingle(double value) => value switch
    {
        > float.MaxValue => float.MaxValue,
        < float.MinValue => float.MinValue,
        _ => (float)value,
    };

    /// <summary>The Score column's value for a sum on the link scale: the mean under a log link, or else the sum.</summary>
    public float ToScore(double eta) => ToSingle(path.Link == LinkFunction.Log ? Math.Exp(eta) : eta);

    /// <summary>The bias plus the terms, for a row of the original features.</summary>
    public double Sum(FeatureVector row)
    {
        double sum = _bias;
        foreach ((FeatureInfo feature, TermEffect effect) in _terms)
            sum += effect.Evaluate(feature, row.Read(feature.Input));
        return sum;
    }

    /// <summary>The bias plus the terms, for a row as the trainer saw it.</summary>
    /// <param name="row">The original features, or their expansion if the trainer saw one.</param>
    /// <param name="contributions">Receives each slot's share, unless it is empty.</param>
    public double SumAsTrained(FeatureVector row, Span<float> contributions)
    {
        if (path.ExpandedSize is not null)
            return SumExpanded(row, contributions);
        return contributions.IsEmpty ? Sum(row) : SumWithContributions(row, contributions);
    }

    private double SumWithContributions(FeatureVector row, Span<float> contributions)
    {
        double sum = _bias;
        foreach ((FeatureInfo feature, TermEffect effect) in _terms)
        {
            float x = row.Read(feature.Input);
            double value = effect.Evaluate(feature, x);

            // A block's effect goes to the slot that is set, or to its first if none is.
            int place = feature.Input.OneHotSlots > 0 && x > 0 ? (int)x : 0;
            contributions[feature.Input.Slot + place] = ToSingle(value);
            sum += value;
        }

        return sum;
    }

    private double SumExpanded(FeatureVector row, Span<float> contributions)
    {
        double sum = _bias;
        foreach ((FeatureInfo feature, TermEffect effect) in _terms)
        {
            double[] weights = effect.ExpandedWeights!;
            int start = feature.ExpandedSlot!.Value;
            int first = 0;
            int end = weights.Length;
            if (effect.Levels is not null)
            {
                // Of thousands of levels one is set, and only that one is visited.
                float level = row.FirstSet(start, weights.Length);
                if (float.IsNaN(level))
                    continue;
                first = (int)level;
                end = first + 1;
            }

            for (int k = first; k < end; k++)
            {
                double value = weights[k] * row[start + k];
                if (!contributions.IsEmpty)
                    contributions[start + k] = ToSingle(value);
                sum += value;
            }
        }

        return sum;
    }
}
