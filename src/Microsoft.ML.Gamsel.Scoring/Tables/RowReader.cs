namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>
/// Reads raw rows into the feature vector of one or more scores over one plan. Only features with an effect are read.
/// </summary>
internal sealed class RowReader
{
    // A share of the training range. Any sample of new rows has some just beyond it, and dates always move on.
    private const double FarShare = 0.25;

    private readonly (FeatureInfo Feature, ColumnReader Reader)[] _features;
    private readonly ColumnReader? _offset;

    /// <exception cref="InvalidOperationException">A step that the model does not hold changed its features.</exception>
    public RowReader(IReadOnlyList<FittedPath> scores)
    {
        FittedPath first = scores[0];
        if (first.Table is { Columns.Length: 0 })
        {
            throw new InvalidOperationException(
                "The model cannot read a raw row, because a step such as a normalizer changed its features. " +
                "Append the trainer directly to FeaturizeTable, as it needs no such step, or score the feature vector.");
        }

        var columns = new ModelColumns(first);
        var used = new SortedDictionary<int, FeatureInfo>();
        foreach (FittedPath score in scores)
        {
            foreach (int feature in score.SelectedStep.Terms.Select(term => term.Feature).Concat(score.PairedFeatures()))
                used[feature] = score.Features[feature];
        }

        _features = [.. used.Select(entry => (entry.Value, columns.Of(entry.Key)))];
        _offset = first.OffsetColumnName is { } offset ? columns.Target(offset) : null;
    }

    public FeatureVector Features(RawRow row)
    {
        ArgumentNullException.ThrowIfNull(row, nameof(row));
        var values = new float[_features.Length];
        var slots = new int[_features.Length];
        int count = 0;
        foreach ((FeatureInfo feature, ColumnReader reader) in _features)
        {
            FeatureSlots input = feature.Input;
            float x = reader.Value(row[reader.Column.Name], ModelColumns.KindOf(input));
            if (input.OneHotSlots > 0 && float.IsNaN(x))
                continue;
            (slots[count], values[count]) = input.OneHotSlots > 0 ? (input.Slot + (int)x, 1) : (input.Slot, x);
            count++;
        }

        return new FeatureVector(values.AsSpan(0, count), slots.AsSpan(0, count));
    }

    public float Offset(RawRow row) => _offset is null ? 0 : (float)_offset.Number(row[_offset.Column.Name]);

    /// <summary>What training never met, with at most one entry for each column.</summary>
    public List<UnusualValue> Inspect(RawRow row)
    {
        ArgumentNullException.ThrowIfNull(row, nameof(row));
        List<UnusualValue> found = [];
        foreach ((FeatureInfo feature, ColumnReader reader) in _features)
        {
            string column = reader.Column.Name;
            Cell cell = row[column];
            if (Judge(feature, reader, cell) is UnusualKind kind && found.LastOrDefault()?.Column != column)
                found.Add(new UnusualValue(column, kind, cell.ToString()));
        }

        return found;
    }

    /// <summary>How a cell is unlike all that a feature had in training; null if it is not.</summary>
    public static UnusualKind? Judge(FeatureInfo feature, ColumnReader reader, in Cell cell)
    {
        if (reader.Levels is not null && reader.Level(cell) == LevelIndex.Unseen)
            return UnusualKind.UnseenLevel;
        float x = reader.Value(cell, ModelColumns.KindOf(feature.Input));
        if (float.IsNaN(x))
            return feature.MissingShare > 0 ? null : UnusualKind.NewlyMissing;
        if (feature.Levels is not null)
            return feature.LevelName(x) is null ? UnusualKind.UnseenLevel : null;
        bool isCyclic = (feature.Period ?? feature.Input.NaturalPeriod) is not null;
        return isCyclic || feature.SpecialPlace(x) >= 0 || !IsFar(feature, x) ? null : UnusualKind.FarOutsideRange;
    }

    // Under a log link the range leaves out a tail of zero labels, which the percentiles still have.
    private static bool IsFar(FeatureInfo feature, float x)
    {
        double least = feature.Minimum;
        double most = feature.Maximum;
        if (x >= least && x <= most)
            return false;
        foreach (float percentile in feature.Percentiles ?? [])
        {
            if (feature.SpecialPlace(percentile) < 0)
                (least, most) = (Math.Min(least, percentile), Math.Max(most, percentile));
        }

        return Math.Max(least - x, x - most) > FarShare * (most - least);
    }
}
