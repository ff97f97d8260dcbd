namespace Microsoft.ML.Gamsel.Model;

/// <summary>Scores rows under a path's selected step. Zero terms cost nothing, and nothing is allocated.</summary>
internal sealed class StepScorer(FittedPath path)
{
    private readonly double _bias = path.Steps[path.SelectedIndex].Bias;
    private readonly (FeatureInfo Feature, TermEffect Effect)[] _terms = Array.ConvertAll(path.Steps[path.SelectedIndex].Terms, term => (path.Features[term.Feature], term));

    /// <summary>The bias plus the terms, for a row of the original features.</summary>
    public double Sum(FeatureVector row)
    {
        double sum = _bias;
        foreach ((FeatureInfo feature, TermEffect effect) in _terms)
            sum += effect.Evaluate(feature, row.Read(feature.Input));
        return sum;
    }

    /// <summary>The bias plus the terms, for a row as the trainer saw it. Each slot's share is written too, unless there is no room.</summary>
    public double SumAsTrained(FeatureVector row, Span<float> contributions)
    {
        if (path.ExpandedSize is null && contributions.IsEmpty)
            return Sum(row);

        double sum = _bias;
        foreach ((FeatureInfo feature, TermEffect effect) in _terms)
        {
            if (effect.ExpandedWeights is not { } weights)
            {
                float x = row.Read(feature.Input);
                double value = effect.Evaluate(feature, x);
                contributions[feature.Input.Slot + (feature.Input.OneHotSlots > 0 && x > 0 ? (int)x : 0)] = ToSingle(value);
                sum += value;
                continue;
            }

            // Of thousands of levels one is set, and only that one is visited.
            int start = feature.ExpandedSlot!.Value, first = 0, end = weights.Length;
            if (effect.Levels is not null)
                (first, end) = row.FirstSet(start, weights.Length) is float level and >= 0 ? ((int)level, (int)level + 1) : (0, 0);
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

    /// <summary>The Score column's value for a sum on the link scale: the mean under a log link, and otherwise the sum.</summary>
    public float ToScore(double eta) => ToSingle(path.Link == LinkFunction.Log ? Math.Exp(eta) : eta);

    /// <summary>Rounds to the nearest finite single.</summary>
    public static float ToSingle(double value) => value > float.MaxValue ? float.MaxValue : value < float.MinValue ? float.MinValue : (float)value;
}
