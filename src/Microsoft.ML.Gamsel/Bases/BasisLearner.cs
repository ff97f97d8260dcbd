using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Bases;

/// <summary>
/// Learns every feature's basis from the first pass's profile and one more pass, and leaves the rows encoded for them.
/// </summary>
internal static class BasisLearner
{
    private const int HistogramBins = 32;

    // A single feature is too little work to be worth handing to a thread.
    private const int FeaturesPerJob = 4;

    // Keeps a division finite when nearly all of the weight is on missing values.
    private const double LeastPresentShare = 1e-12;

    private const int CubicDegree = 3;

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

        EncodeOnRead(rows, bases);
        return bases;

        void ForEachFeature(Action<int> action)
        {
            int jobs = (requests.Length + FeaturesPerJob - 1) / FeaturesPerJob;
            workers.For(jobs, job =>
            {
                int end = Math.Min((job + 1) * FeaturesPerJob, requests.Length);
                for (int j = job * FeaturesPerJob; j < end; j++)
                {
                    workers.CheckAlive();
                    action(j);
                }
            });
        }
    }

    /// <summary>
    /// Gives some features larger splines on their fine knots, in one more pass, and encodes the rows for them.
    /// </summary>
    public static FeatureBasis[] Refine(RowStore rows, FeatureBasis[] bases, Dictionary<int, int> sizes, Workers workers)
    {
        return Rebuild(rows, bases, [.. sizes.Select(pair => Larger(pair.Key, pair.Value))], workers);

        Change Larger(int j, int size)
        {
            FineKnots fine = bases[j].FineKnots!;
            Pieces coarse = bases[j].Curve!.Pieces;
            Pieces pieces = bases[j].Period is null ? fine.PiecesFor(coarse, size) : PeriodicSpline.Refine(coarse, fine, size);
            return new Change(j, bases[j], pieces, size);
        }
    }

    /// <summary>Takes more special values off some features' splines, in one more pass, and encodes the rows for them.</summary>
    public static FeatureBasis[] SetApart(
        RowStore rows, FeatureBasis[] bases, Dictionary<int, RepeatedValues> chosen, Workers workers)
    {
        return Rebuild(rows, bases, [.. chosen.Select(pair => Without(pair.Key, pair.Value))], workers);

        Change Without(int j, RepeatedValues repeated)
        {
            FeatureBasis basis = bases[j] with
            {
                Repeated = repeated,
                FineKnots = bases[j].FineKnots?.Without(repeated),
                Gaps = bases[j].Gaps?.Without(repeated.SpecialValues),
            };
            return new Change(j, basis, repeated.Narrow(basis.Curve!.Pieces), basis.Curve.NominalSize);
        }
    }

    /// <summary>
    /// Encodes the rows for other bases, which differ from those in use in some features' splines and special values at most.
    /// </summary>
    public static void Reencode(RowStore rows, FeatureBasis[] inUse, FeatureBasis[] bases)
    {
        if (inUse == bases)
            return;
        EncodeOnRead(rows, bases);
        foreach (RowBlock block in rows.Cached ?? [])
        {
            foreach (int j in Enumerable.Range(0, bases.Length).Where(j => !ReferenceEquals(inUse[j], bases[j])))
                Encode(block, j, bases[j], bases[j].Curve!.Pieces);
        }
    }

    private static FeatureBasis[] Rebuild(RowStore rows, FeatureBasis[] bases, Change[] changes, Workers workers)
    {
        PieceMoments[] moments =
            Array.ConvertAll(changes, change => new PieceMoments(change.Pieces, change.Basis.HasSpecialZero));
        foreach (RowBlock block in rows.Blocks)
        {
            workers.For(changes.Length, i =>
            {
                Encode(block, changes[i].Feature, changes[i].Basis, changes[i].Pieces);
                if (!block.IsValidation)
                    moments[i].Add(block, changes[i].Feature);
            });
        }

        FeatureBasis[] rebuilt = [.. bases];
        workers.For(changes.Length, i =>
        {
            (int feature, FeatureBasis basis, Pieces pieces, int size) = changes[i];
            CurveBasis curve = basis.Period is null
                ? NaturalSpline.Build(pieces, moments[i], size)
                : PeriodicSpline.Build(pieces, moments[i], size);
            rebuilt[feature] = basis with { Curve = curve };
        });
        EncodeOnRead(rows, rebuilt);
        return rebuilt;
    }

    private static void EncodeOnRead(RowStore rows, FeatureBasis[] bases) => rows.EncodeOnRead(block =>
    {
        for (int j = 0; j < bases.Length; j++)
            Encode(block, j, bases[j], bases[j].Curve?.Pieces ?? bases[j].Grid?.Pieces);
    });

    private static void Encode(RowBlock block, int column, FeatureBasis basis, Pieces? pieces)
    {
        Span<float> values = block.Values(column);
        basis.Repeated?.Mark(values);
        if (basis.Levels is not null)
        {
            foreach (ref float value in values)
                value = basis.LevelColumn(value);
        }
        else if (basis.IsCut || (basis.Clamps && block.IsValidation))
        {
            // A value beyond the range is on the curve, so it stops just short of an end that may be marked.
            float low = MayBeMarked(basis.Minimum) ? float.BitDecrement((float)basis.Minimum) : (float)basis.Minimum;
            float high = MayBeMarked(basis.Maximum) ? float.BitIncrement((float)basis.Maximum) : (float)basis.Maximum;
            foreach (ref float value in values)
                value = float.IsNaN(value) ? value : Math.Clamp(value, low, high);
        }

        pieces?.Encode(block, column);

        bool MayBeMarked(double end) => basis.Repeated?.Values.Contains((float)end) == true;
    }

    // A feature's basis, whose spline is to be built again on these pieces.
    private sealed record Change(int Feature, FeatureBasis Basis, Pieces Pieces, int NominalSize);

    private sealed class FeatureLearner
    {
        private readonly int _column;
        private readonly BasisRequest _request;
        private readonly BasisKind _kind;
        private readonly Pieces? _pieces;
        private readonly PieceMoments? _moments;
        private readonly double _weight;
        private FeatureBasis _basis;

        public FeatureLearner(int column, DataProfile data, BasisRequest request)
        {
            _column = column;
            _request = request;
            ColumnProfile profile = data.Columns[column];
            double weight = data.Labels.Weight;
            _weight = weight;
            _basis = RangeOnly(profile, weight, request) with { Period = request.OnGrid ? null : request.Period };
            if (profile.Levels is { } levels)
            {
                float[] seen = [.. levels.Keys.Order()];
                var levelBasis = new LevelBasis(seen, Array.ConvertAll(seen, level => levels[level] / weight));
                _basis = _basis with { Levels = levelBasis };
            }
            else if (request.Size > 0 && profile.Minimum < profile.Maximum)
            {
                using var values = new SortedValues(data.Sample, column, profile);
                bool adapts = request is { Adapts: true, Kind: BasisKind.NaturalSpline, Size: > 1, OnGrid: false };
                if (adapts && RepeatedValues.Extract(values) is { } repeated)
                    _basis = _basis with { Repeated = repeated, Minimum = values.Minimum, Maximum = values.Maximum };
                if (request.CutsEmptyTails)
                    _basis = EmptyTails.Cut(_basis, values, data.Sample, column);
                _basis = _basis with { Histogram = values.Histogram(HistogramBins), Percentiles = values.Percentiles() };
                double totalWeight = values.Weight / Math.Max(1 - _basis.MissingShare, LeastPresentShare);
                if (request.LeastSize < request.Size)
                    _request = request with { Size = Math.Clamp(values.Count / 2, request.LeastSize.Value, request.Size) };
                if (request.MostSize is int most)
                    _basis = _basis with { FineKnots = FineKnots.Of(values, data.Labels.Rows, _request.Size, most) };
                _kind = KindFor(_request, values.Count);
                if (_request.OnGrid && values.Count > 2)
                {
                    _basis = _basis with { Grid = new Grid(values, _request) };
                    _pieces = _basis.Grid.Pieces;
                }
                else if (_kind is BasisKind.PseudoSpline or BasisKind.Polynomial)
                {
                    _basis = _basis with { Curve = CurveFromSample(values, totalWeight) };
                    _pieces = _basis.Curve.Pieces;
                }
                else
                {
                    _pieces = PlanPieces(values);
                    _moments = new PieceMoments(_pieces, _basis.HasSpecialZero);
                    _basis = _basis with { Gaps = adapts ? Gaps.Find(values, _pieces.Axis) : null };
                }
            }
        }

        public void Add(RowBlock block)
        {
            Encode(block, _column, _basis, _pieces);
            if (block.IsValidation)
                return;
            _moments?.Add(block, _column);
            _basis.Grid?.Add(block, _column);
            if (_basis.Repeated is { } repeated)
                Tally(block, repeated);
        }

        public FeatureBasis Finish()
        {
            if (_moments is null)
                return _basis;
            if (_kind == BasisKind.Step)
                return _basis with { Curve = StepFunctions.Build(_pieces!, _moments) };
            if (_basis.Period is not null)
            {
                int size = _request.Knots is null ? _request.Size : _pieces!.Breaks.Length - 2;
                return _basis with { Curve = PeriodicSpline.Build(_pieces!, _moments, Math.Max(size, PeriodicSpline.LeastSize)) };
            }

            bool natural = _kind == BasisKind.NaturalSpline;
            int nominalSize = _request.Size;
            if (_request.Knots is not null)
                nominalSize = _pieces!.Breaks.Length + (natural ? -1 : 1);
            return _basis with { Curve = NaturalSpline.Build(_pieces!, _moments, nominalSize, _request.IsMonotone, natural) };
        }

        private static FeatureBasis RangeOnly(ColumnProfile profile, double weight, BasisRequest request)
        {
            bool isExcluded = request.Size == 0;
            if (profile.IsAllMissing)
                return new FeatureBasis(Minimum: 0, Maximum: 0, MissingShare: 1, request.Clamps, isExcluded, Histogram: []);
            double missingShare = profile.MissingWeight / weight;
            return new FeatureBasis(profile.Minimum, profile.Maximum, missingShare, request.Clamps, isExcluded, Histogram: []);
        }

        // A size of 1 is the line in every basis, and a cubic spline too small for a knot is a polynomial.
        private static BasisKind KindFor(BasisRequest request, int distinctValues) => request switch
        {
            { Kind: BasisKind.PseudoSpline, IsMonotone: false, Knots: null } => BasisKind.PseudoSpline,
            { Kind: BasisKind.PseudoSpline } or { Size: 1 } or { OnGrid: true } => BasisKind.NaturalSpline,
            { Kind: BasisKind.CubicSpline } when distinctValues <= CubicDegree => BasisKind.Polynomial,
            { Kind: BasisKind.CubicSpline, Knots: null, Size: < CubicDegree } => BasisKind.Polynomial,
            _ => request.Kind,
        };

        // The sample only estimates the shares, and may lack the extremes that far codes hid.
        private void Tally(RowBlock block, RepeatedValues repeated)
        {
            ReadOnlySpan<float> x = block.Values(_column);
            ReadOnlySpan<ushort> rows = block.Rows(_column);
            double[] weights = block.Headers.Weights;
            double unstored = TensorPrimitives.Sum<double>(weights);
            double low = _basis.Minimum;
            double high = _basis.Maximum;
            for (int k = 0; k < x.Length; k++)
            {
                double weight = weights[rows.IsEmpty ? k : rows[k]];
                unstored -= weight;
                low = x[k] < low ? x[k] : low;
                high = x[k] > high ? x[k] : high;
                AddShare(x[k], weight);
            }

            if (block.IsSparse(_column))
                AddShare(0, unstored);
            if (!_basis.IsCut)
                _basis = _basis with { Minimum = low, Maximum = high };

            void AddShare(float value, double weight)
            {
                if (repeated.PlaceOf(value) is var place and not RepeatedValues.None)
                    repeated.Shares[place] += weight / _weight;
            }
        }

        private CurveBasis CurveFromSample(SortedValues values, double totalWeight)
        {
            if (_kind == BasisKind.PseudoSpline)
                return PseudoSpline.Build(values, _request.Size, _request.DegreesOfFreedom, totalWeight);
            int degree = Math.Min(_request.Size, OrthogonalPolynomials.HighestDegree);
            return OrthogonalPolynomials.Of(values, degree, totalWeight).ToBasis();
        }

        private Pieces PlanPieces(SortedValues values)
        {
            if (_basis.Period is double period)
                return PeriodicSpline.Plan(values, _request, period);
            if (_kind == BasisKind.Step)
                return StepFunctions.Plan(values, _request);
            if (_kind != BasisKind.CubicSpline)
                return NaturalSpline.Plan(values, _request);
            int size = Math.Min(_request.Size, values.Count - 1);
            return new Pieces(Knots.Place(values, _request, size - 1), CubicDegree, values.Median());
        }
    }
}
