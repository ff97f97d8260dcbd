namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>
/// The isotonic regression of a shape over the training rows. It is the shape itself, but for plateaus where that turns
/// back. Pooling adjacent violators on a fine grid finds their effects, and bisection their ends.
/// </summary>
internal sealed class MonotoneFit(FeatureInfo feature, TermEffect term, bool rises)
{
    // A wiggle that lies between two points is then about 1e-7 of its piece's size, as is the rounding of a score.
    private const int PointsPerPiece = 256;

    // Beyond the training range the grid is geometric, from this power of two of the range up to the greatest single.
    private const int NearestPower = -20;
    private const double PowerStep = 0.125;

    // That of a grid point with no rows: it has its say only where no row does.
    private const double TokenWeight = 1e-15;

    // A fall of less than this share of the shape's size is rounding.
    private const double Rounding = 1e-12;

    private readonly double _sign = rises ? 1 : -1;

    /// <summary>What to lay over the shape; nothing if it is monotone already.</summary>
    public Plateau[] Plateaus(TrainingValues values)
    {
        ILookup<float, double> weights = values.Points.ToLookup(point => point.X, point => point.Weight);
        IEnumerable<float> candidates = Grid().Union(weights.Select(point => point.Key));
        float[] grid = [.. candidates.Where(x => double.IsFinite(x)).OrderBy(x => x)];
        float[] inside = [.. grid.Where(x => x >= (float)feature.Minimum && x <= (float)feature.Maximum)];
        double tolerance = Rounding * inside.Max(x => Math.Abs(Height(x)));
        IEnumerable<Pool> points = inside.Select((x, k) => new Pool(k, k, Height(x), TokenWeight + weights[x].Sum()));
        List<Pool> pools = PoolViolators(points, tolerance);

        // A tail is kept if it goes on the right way, and is otherwise held level.
        IEnumerable<float> onCurve = grid.Where(x => feature.SpecialPlace(x) < 0);
        Pool first = pools[0];
        Pool last = pools[pools.Count - 1];
        bool holdsLeft = Falls([.. onCurve.Where(x => x < inside[0]).Select(Height), first.Height], tolerance);
        bool holdsRight = Falls([last.Height, .. onCurve.Where(x => x > inside[last.Last]).Select(Height)], tolerance);

        var plateaus = new List<Plateau>();
        foreach (Pool pool in pools)
        {
            bool isOpenLeft = holdsLeft && pool == first;
            bool isOpenRight = holdsRight && pool == last;
            if (pool.First == pool.Last && !isOpenLeft && !isOpenRight)
                continue;

            float before = inside[Math.Max(pool.First - 1, 0)];
            float after = inside[Math.Min(pool.Last + 1, last.Last)];
            float from = isOpenLeft ? float.MinValue : Widen(inside[pool.First], before, x => Height(x) >= pool.Height);
            float to = isOpenRight ? float.MaxValue : Widen(inside[pool.Last], after, x => Height(x) <= pool.Height);
            plateaus.Add(new Plateau(from, to, _sign * pool.Height));
        }

        return [.. plateaus];
    }

    private static List<Pool> PoolViolators(IEnumerable<Pool> points, double tolerance)
    {
        var pools = new List<Pool>();
        foreach (Pool point in points)
        {
            Pool pool = point;
            while (pools.Count > 0 && pools[pools.Count - 1] is var before && before.Height > pool.Height + tolerance)
            {
                double weight = before.Weight + pool.Weight;
                double height = (before.Height * before.Weight + pool.Height * pool.Weight) / weight;
                pool = new Pool(before.First, pool.Last, height, weight);
                pools.RemoveAt(pools.Count - 1);
            }

            pools.Add(pool);
        }

        return pools;
    }

    private static bool Falls(double[] heights, double tolerance) =>
        heights.Zip(heights.Skip(1), (height, next) => height > next + tolerance).Any(falls => falls);

    // The last single on the way from one to another at which a condition holds.
    private static float Widen(float inner, float outer, Func<float, bool> holds)
    {
        while ((float)(((double)inner + outer) / 2) is var middle && middle != inner && middle != outer)
        {
            if (holds(middle))
                inner = middle;
            else
                outer = middle;
        }

        return inner;
    }

    // A single and the two next to it.
    private static float[] Around(float x)
    {
        if (x == 0)
            return [-float.Epsilon, 0, float.Epsilon];
        int bits = BitConverter.ToInt32(BitConverter.GetBytes(x), 0);
        return [.. new[] { bits - 1, bits, bits + 1 }.Select(near => BitConverter.ToSingle(BitConverter.GetBytes(near), 0))];
    }

    // The shape, turned so that it is to rise.
    private double Height(float x) => _sign * term.Evaluate(feature, x);

    private double FromAxis(double t) =>
        term.Curve?.Axis is { } axis ? axis.Center + axis.Spread * (axis.Compressed ? Math.Sinh(t) : t) : t;

    private IEnumerable<float> Grid()
    {
        Axis? axis = term.Curve?.Axis;
        double[] ends = [feature.Minimum, feature.Maximum];
        double[] knots = [.. ends.Select(x => axis?.Map(x) ?? x).Concat(term.Curve?.Breaks ?? []).OrderBy(t => t)];
        List<float> grid = [];
        for (int k = 1; k < knots.Length; k++)
        {
            double step = (knots[k] - knots[k - 1]) / PointsPerPiece;
            grid.AddRange(Enumerable.Range(0, PointsPerPiece).Select(point => (float)FromAxis(knots[k - 1] + point * step)));
        }

        double range = Math.Max(feature.Maximum - feature.Minimum, float.Epsilon);
        for (double power = NearestPower; range * Math.Pow(2, power) is var distance and < float.MaxValue; power += PowerStep)
            grid.AddRange([(float)(feature.Minimum - distance), (float)(feature.Maximum + distance)]);

        // Where the shape may jump, the grid has both sides.
        IEnumerable<float> jumps =
        [
            .. ends.Concat(knots.Select(FromAxis)).Select(x => (float)x),
            .. feature.SpecialValues?.Values ?? [],
            .. (term.Edit?.Plateaus ?? []).SelectMany(plateau => new[] { plateau.From, plateau.To }),
        ];
        return grid.Concat(jumps.SelectMany(Around));
    }

    // A run of the grid's points with one height.
    private readonly record struct Pool(int First, int Last, double Height, double Weight);
}
