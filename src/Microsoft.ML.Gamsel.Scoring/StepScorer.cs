namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>Scores rows under a path's selected step. Zero terms cost nothing, and nothing is allocated.</summary>
internal sealed class StepScorer(FittedPath path)
{
    private readonly double _bias = path.SelectedStep.Bias;

    private readonly (FeatureInfo Feature, TermEffect Effect)[] _terms =
        Array.ConvertAll(path.SelectedStep.Terms, term => (path.Features[term.Feature], term));

    private readonly PairEffect[] _pairs = path.Pairs ?? [];

    /// <summary>Rounds to the nearest finite single.</summary>
    public static float ToSingle(double value) => value switch
    {
        > float.MaxValue => float.MaxValue,
        < float.MinValue => float.MinValue,
        _ => (float)value,
    };

    /// <summary>The Score column's value for a sum on the link scale: the mean under a log link, or else the sum.</summary>
    public float ToScore(double eta) => ToSingle(path.Link == LinkFunction.Log ? Math.Exp(eta) : eta);

    /// <summary>The bias plus the terms and pairs, for a row of the original features.</summary>
    public double Sum(FeatureVector row)
    {
        double sum = _bias;
        foreach ((FeatureInfo feature, TermEffect effect) in _terms)
        {
            float x = row.Read(feature.Input);
            do
                sum += effect.Evaluate(feature, x);
            while (row.ReadNext(feature.Input, ref x));
        }

        return _pairs.Length == 0 ? sum : sum + SumPairs(row, contributions: []);
    }

    /// <summary>The bias plus the terms and pairs, for a row as the trainer saw it.</summary>
    /// <param name="row">The original features, or their expansion if the trainer saw one.</param>
    /// <param name="contributions">Zeros that receive each slot's share, unless it is empty.</param>
    public double SumAsTrained(FeatureVector row, Span<float> contributions)
    {
        if (path.ExpandedSize is not null)
            return SumExpanded(row, contributions);
        return contributions.IsEmpty ? Sum(row) : SumWithContributions(row, contributions);
    }

    private static void Credit(FeatureSlots input, float x, double effect, Span<float> contributions)
    {
        // A missing value of a one-hot block has no slot of its own, so all of the block's share it.
        bool isBlock = input.OneHotSlots > 0;
        int count = isBlock && float.IsNaN(x) ? input.OneHotSlots : 1;
        int start = isBlock && !float.IsNaN(x) ? input.Slot + (int)x : input.Slot;
        foreach (ref float contribution in contributions.Slice(start, count))
            contribution = ToSingle(contribution + effect / count);
    }

    private static double WeighSlot(ref FeatureVector row, int slot, double weight, Span<float> contributions)
    {
        double value = weight * row[slot];
        if (!contributions.IsEmpty)
            contributions[slot] = ToSingle(value);
        return value;
    }

    private double SumWithContributions(FeatureVector row, Span<float> contributions)
    {
        double sum = _bias;
        foreach ((FeatureInfo feature, TermEffect effect) in _terms)
        {
            float x = row.Read(feature.Input);
            do
            {
                double value = effect.Evaluate(feature, x);
                Credit(feature.Input, x, value, contributions);
                sum += value;
            }
            while (row.ReadNext(feature.Input, ref x));
        }

        return sum + SumPairs(row, contributions);
    }

    // A pair belongs to neither feature more than to the other, so each is credited with half.
    private double SumPairs(FeatureVector row, Span<float> contributions)
    {
        double sum = 0;
        FeatureInfo[] features = path.Features;
        foreach (PairEffect pair in _pairs)
        {
            var cells = new PairCells(row, features, pair);
            do
            {
                double value = pair.Evaluate(features, cells.First, cells.Second);
                sum += value;
                if (contributions.IsEmpty)
                    continue;
                Credit(features[pair.First.Feature].Input, cells.First, value / 2, contributions);
                Credit(features[pair.Second.Feature].Input, cells.Second, value / 2, contributions);
            }
            while (cells.MoveNext());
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
            if (effect.Levels is null)
            {
                for (int k = 0; k < weights.Length; k++)
                    sum += WeighSlot(ref row, start + k, weights[k], contributions);
                continue;
            }

            // Of thousands of levels, only those that are set are visited.
            float level = row.NextSet(start, weights.Length, from: 0);
            while (!float.IsNaN(level))
            {
                sum += WeighSlot(ref row, start + (int)level, weights[(int)level], contributions);
                level = row.NextSet(start, weights.Length, from: (int)level + 1);
            }
        }

        return sum;
    }
}
