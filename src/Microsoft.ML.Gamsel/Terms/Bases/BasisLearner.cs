using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Terms.Bases;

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
            profile.Sample.Release();
            foreach (RowBlock block in rows.Blocks)
                ForEachFeature(j => learners[j].Add(block));
            ForEachFeature(j => bases[j] = learners[j].Finish());
        }

        rows.EncodeOnRead(block =>
        {
            for (int j = 0; j < bases.Length; j++)
                Encode(block, j, bases[j], bases[j].Curve?.Pieces ?? bases[j].Grid?.Pieces);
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
        private readonly BasisKind _kind;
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
                _basis = _basis with { Histogram = values.Histogram(HistogramBins), Percentiles = values.Percentiles() };
                double totalWeight = values.Weight / Math.Max(1 - _basis.MissingShare, 1e-12);
                if (request.LeastSize < request.Size)
                    _request = request = request with { Size = Math.Clamp(values.Count / 2, request.LeastSize.Value, request.Size) };
                _kind = KindFor(request, values.Count);
                if (request.OnGrid && values.Count > 2)
                    _basis = _basis with { Grid = new Grid(values, request) };
                else if (_kind == BasisKind.PseudoSpline)
                    _basis = _basis with { Curve = PseudoSpline.Build(values, request.Size, request.DegreesOfFreedom, totalWeight) };
                else if (_kind == BasisKind.Polynomial)
                    _basis = _basis with { Curve = OrthogonalPolynomials.Of(values, Math.Min(request.Size, OrthogonalPolynomials.HighestDegree), totalWeight).ToBasis() };
                else
                {
                    _moments = new PieceMoments(_pieces = _kind switch
                    {
                        BasisKind.Step => StepFunctions.Plan(values, request),
                        BasisKind.CubicSpline => new Pieces(Knots.Place(values, request, Math.Min(request.Size, values.Count - 1) - 1), 3, values.Median()),
                        _ => NaturalSpline.Plan(values, request),
                    });
                }

                _pieces ??= _basis.Curve?.Pieces ?? _basis.Grid!.Pieces;
            }
        }

        public void Add(RowBlock block)
        {
            Encode(block, _column, _basis, _pieces);
            if (block.IsValidation)
                return;
            _moments?.Add(block, _column);
            _basis.Grid?.Add(block, _column);
        }

        public FeatureBasis Finish()
        {
            if (_moments is null)
                return _basis;
            bool natural = _kind == BasisKind.NaturalSpline;
            int nominalSize = _request.Knots is null ? _request.Size : _pieces!.Breaks.Length + (natural ? -1 : 1);
            return _basis with { Curve = _kind == BasisKind.Step ? StepFunctions.Build(_pieces!, _moments) : NaturalSpline.Build(_pieces!, _moments, nominalSize, _request.IsMonotone, natural) };
        }

        // A size of 1 is the line in every basis, and a cubic spline too small for a knot is a polynomial.
        private static BasisKind KindFor(BasisRequest request, int distinctValues) => request switch
        {
            { Kind: BasisKind.PseudoSpline, IsMonotone: false, Knots: null } => BasisKind.PseudoSpline,
            { Kind: BasisKind.PseudoSpline } or { Size: 1 } or { OnGrid: true } => BasisKind.NaturalSpline,
            { Kind: BasisKind.CubicSpline } when distinctValues < 4 || request is { Knots: null, Size: < 3 } => BasisKind.Polynomial,
            _ => request.Kind,
        };
    }
}
