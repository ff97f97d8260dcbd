using Microsoft.ML.Gamsel.Scoring;

namespace Microsoft.ML.Gamsel.IntegrationTests.Sql;

/// <summary>
/// Makes up a model with random coefficients, and a table for it. Its curves jump at every break, so that a row on the wrong
/// side of one shows.
/// </summary>
internal sealed class ModelBuilder(int rows, int seed = 1)
{
    private readonly List<FeatureInfo> _features = [];
    private readonly List<TermEffect> _terms = [];
    private readonly List<PairEffect> _pairs = [];
    private readonly List<Column> _columns = [];

    // Each feature's number, or the place of its set slot, in each row.
    private readonly List<float[]> _values = [];

    public Random Random { get; } = new(seed);

    private int Slots => _features.Sum(feature => Math.Max(feature.Input.OneHotSlots, 1));

    public double[] Normals(int count) => [.. Enumerable.Range(0, count).Select(_ => Random.Normal())];

    public PiecewisePolynomial Curve(double[] breaks, int degree = 3, Axis axis = null) =>
        new(breaks, degree, Normals((breaks.Length + 1) * (degree + 1)), axis);

    /// <summary>Adds a number from -2 to 2. Its column has NULLs, some given values, and others from a little beyond.</summary>
    public int Number(
        string name, PiecewisePolynomial curve = null, double[] given = null, Func<FeatureInfo, FeatureInfo> change = null, double? slope = null)
    {
        var feature = new FeatureInfo(new FeatureSlots(name, Slots), Minimum: -2, Maximum: 2, MissingShare: 0.1, Clamps: false);
        feature = change?.Invoke(feature) ?? feature;
        double[] x = Fill([double.NaN, .. given ?? []], () => Random.NextDouble() * 5 - 2.5);
        TermEffect term = NewTerm() with
        {
            Slope = feature.Levels is null ? slope ?? Random.Normal() : 0,
            Curve = curve,
            Levels = feature.Levels?.Values.Select(_ => Random.Normal()).ToArray(),
            Special = feature.SpecialValues?.Values.Select(_ => Random.Normal()).ToArray(),
        };
        return Add(feature, term, Column.Of(name, x), Array.ConvertAll(x, value => (float)value));
    }

    /// <summary>Adds a one-hot block. Its column has NULLs, empty text, some given texts, and the levels.</summary>
    public int Text(string name, string[] levels, string[] given = null, bool hasSource = false, string type = "text")
    {
        // The table transform keeps a last slot for text that it does not know. The one-hot encoder sets none.
        var input = new FeatureSlots(name, Slots, levels.Length + 1, hasSource ? new FeatureSource(name, SourceKind.Category) : null);
        var basis = new LevelBasis([.. levels.Select((_, k) => (float)k)], [.. levels.Select(_ => 0.9 / levels.Length)]);
        var feature = new FeatureInfo(input, 0, levels.Length - 1, MissingShare: 0.1, Clamps: false, Levels: basis, LevelNames: levels);
        string[] texts = Fill([null, "", .. given ?? []], () => levels[Random.Next(levels.Length)]);
        float[] places = Array.ConvertAll(texts, text => Array.IndexOf(levels, text) is >= 0 and int place
            ? place
            : hasSource && !string.IsNullOrEmpty(text) ? levels.Length : float.NaN);
        return Add(feature, NewTerm() with { Levels = Normals(levels.Length) }, new Column(name, type, [.. texts]), places);
    }

    /// <summary>Adds a pair with so many knots on each side, or nodes that its levels share.</summary>
    public void Pair(int first, int second, int down, int across, bool hasMissing = true)
    {
        PairAxis rowAxis = Side(first, down, hasMissing);
        PairAxis columnAxis = Side(second, across, hasMissing);
        _pairs.Add(new PairEffect(rowAxis, columnAxis, Normals(rowAxis.Count * columnAxis.Count), 1, 1));
    }

    public SqlCase Build(LinkFunction link = LinkFunction.Identity, double[] offsets = null, Func<AdditiveModel, AdditiveModel> edit = null)
    {
        var step = new PathStep(0, Random.Normal(), [.. _terms], 0, 0, true);
        PairEffect[] pairs = [.. _pairs.OrderBy(pair => pair.First.Feature).ThenBy(pair => pair.Second.Feature)];
        var path = new FittedPath(
            link,
            Slots,
            [.. _features],
            [step],
            0,
            0,
            OffsetColumnName: offsets is null ? null : "offset",
            Pairs: pairs);
        ModelValidation.Check(path);
        var model = new AdditiveModel(path);
        model = edit?.Invoke(model) ?? model;
        double[] added = offsets is null ? new double[rows] : Fill(offsets, Random.Normal);
        double[] scores =
            [.. Enumerable.Range(0, rows).Select(row => (double)model.Score(Vector(row, model.InputSize), (float)added[row]))];
        return new SqlCase(model, offsets is null ? [.. _columns] : [.. _columns, Column.Of("offset", added)], scores);
    }

    private TermEffect NewTerm() => new(_features.Count, 1, 1, 0, Intercept: Random.Normal(), Slope: 0, Missing: Random.Normal());

    private int Add(FeatureInfo feature, TermEffect term, Column column, float[] values)
    {
        _features.Add(feature);
        _terms.Add(term);
        _columns.Add(column);
        _values.Add(values);
        return term.Feature;
    }

    private T[] Fill<T>(T[] given, Func<T> draw)
    {
        Assert.InRange(given.Length, 0, rows);
        T[] values = [.. given, .. Enumerable.Range(given.Length, rows - given.Length).Select(_ => draw())];
        Random.Shuffle(values);
        return values;
    }

    private PairAxis Side(int index, int nodes, bool hasMissing)
    {
        FeatureInfo feature = _features[index];
        double[] shares = [.. Enumerable.Repeat(1.0 / (nodes + 1), nodes + (hasMissing ? 1 : 0))];
        if (feature.Levels is { } levels)
            return new PairAxis(index, null, [.. levels.Values.Select((_, level) => level % nodes)], hasMissing, shares);
        (double low, double range) = feature.Period is double period ? (0, period) : (-2.0, 4.0);
        double[] knots = [.. Enumerable.Range(0, nodes).Select(_ => low + range * Random.NextDouble()).Order()];
        return new PairAxis(index, knots, null, hasMissing, shares);
    }

    private float[] Vector(int row, int size)
    {
        var vector = new float[size];
        foreach ((FeatureInfo feature, float[] values) in _features.Zip(_values))
        {
            if (feature.Input.OneHotSlots == 0)
                vector[feature.Input.Slot] = values[row];
            else if (!float.IsNaN(values[row]))
                vector[feature.Input.Slot + (int)values[row]] = 1;
        }

        return vector;
    }
}
