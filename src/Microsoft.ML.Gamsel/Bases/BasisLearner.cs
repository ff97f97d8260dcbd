using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Bases;

/// <summary>Learns every feature's basis from the first pass's profile and one more pass, and leaves the rows encoded for them.</summary>
internal static class BasisLearner
{
    private const int HistogramBins = 32, FeaturesPerJob = 4;

    /// <param name="rows">Loaded rows, with one column per feature.</param>
    /// <param name="profile">What loading them found.</param>
    /// <param name="requests">One per feature.</param>
    /// <param name="workers">Threads.</param>
    public static FeatureBasis[] Learn(RowStore rows, DataProfile profile, BasisRequest[] requests, Workers workers)
    {
        var learners = new FeatureLearner[requests.Length];
        var bases = new FeatureBasis[requests.Length];
        if (rows.Cached is { } blocks)
        {
            // A feature at a time, while its values are in the cache.
            ForEachFeature(j =>
            {
                var learner = new FeatureLearner(j, profile, requests[j]);
                foreach (RowBlock block in blocks)
                    learner.Add(block);
                bases[j] = learner.Finish();
            });
        }
        else
        {
            ForEachFeature(j => learners[j] = new FeatureLearner(j, profile, requests[j]));
            foreach (RowBlock block in rows.Blocks)
                ForEachFeature(j => learners[j].Add(block));
            ForEachFeature(j => bases[j] = learners[j].Finish());
        }

        rows.EncodeOnRead(block =>
        {
            for (int j = 0; j < bases.Length; j++)
                Encode(block, j, bases[j], bases[j].Curve?.Pieces);
        });
        return bases;

        void ForEachFeature(Action<int> action) => workers.For((requests.Length + FeaturesPerJob - 1) / FeaturesPerJob, job =>
        {
            for (int j = job * FeaturesPerJob; j < Math.Min((job + 1) * FeaturesPerJob, requests.Length); j++)
            {
                workers.CheckAlive();
                action(j);
            }
        });
    }

    private static void Encode(RowBlock block, int column, FeatureBasis basis, Pieces? pieces)
    {
        Span<float> values = block.Values(column);
        if (basis.Levels is not null)
        {
            foreach (ref float value in values)
                value = basis.LevelColumn(value);
        }
        else if (basis.Clamps && block.IsValidation)
        {
            foreach (ref float value in values)
                value = Math.Clamp(value, (float)basis.Minimum, (float)basis.Maximum);
        }

        pieces?.Encode(block, column);
    }

    private sealed class FeatureLearner
    {
        private readonly int _column;
        private readonly BasisRequest _request;
        private readonly FeatureBasis _basis;
        private readonly Pieces? _pieces;
        private readonly PieceMoments? _moments;

        public FeatureLearner(int column, DataProfile data, BasisRequest request)
        {
            (_column, _request) = (column, request);
            ColumnProfile profile = data.Columns[column];
            double weight = data.Labels.Weight;
            _basis = profile.IsAllMissing
                ? new FeatureBasis(0, 0, 1, request.Clamps, request.Size == 0, [])
                : new FeatureBasis(profile.Minimum, profile.Maximum, profile.MissingWeight / weight, request.Clamps, request.Size == 0, []);
            if (profile.Levels is { } levels)
            {
                float[] seen = [.. levels.Keys.Order()];
                _basis = _basis with { Levels = new LevelBasis(seen, Array.ConvertAll(seen, level => levels[level] / weight)) };
            }
            else if (request.Size > 0 && profile.Minimum < profile.Maximum)
            {
                using var values = new SortedValues(data.Sample, column, profile);
                CurveBasis? curve = request is { Kind: BasisKind.PseudoSpline, IsMonotone: false, Knots: null }
                    ? PseudoSpline.Build(values, request.Size, request.DegreesOfFreedom, values.Weight / Math.Max(1 - _basis.MissingShare, 1e-12)) : null;
                _basis = _basis with { Histogram = values.Histogram(HistogramBins), Percentiles = values.Percentiles(), Curve = curve };
                _pieces = curve?.Pieces ?? NaturalSpline.Plan(values, request);
                _moments = curve is null ? new PieceMoments(_pieces) : null;
            }
        }

        public void Add(RowBlock block)
        {
            Encode(block, _column, _basis, _pieces);
            if (!block.IsValidation)
                _moments?.Add(block, _column);
        }

        public FeatureBasis Finish() => _moments is null ? _basis : _basis with
        {
            Curve = NaturalSpline.Build(_pieces!, _moments, _request.Knots is null ? _request.Size : _pieces!.Breaks.Length - 1, _request.IsMonotone),
        };
    }
}
