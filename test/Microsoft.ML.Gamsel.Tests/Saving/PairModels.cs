using System.Text;
using Microsoft.ML.Gamsel.Scoring;

namespace Microsoft.ML.Gamsel.Tests.Support;

/// <summary>Models with pairs, periods and dates that are made by hand, so that their effects are known.</summary>
internal static class PairModels
{
    // The features of Mixed. Colour is a one-hot block of four slots, of which training saw three.
    public const int Hour = 0;
    public const int Colour = 1;
    public const int Dose = 2;
    public const int Grade = 3;
    public const int Day = 4;
    public const int Noise = 5;

    /// <summary>
    /// Every kind of side: a cycle, a one-hot block, a number that may be missing, and codes of which two share a node.
    /// Colour and dose have no effect alone. The slots are hour, colour's four, dose, grade, day and noise.
    /// </summary>
    public static FittedPath Mixed { get; } = MakeMixed();

    public static AdditiveModelParameters Load(this FittedPath path) =>
        AdditiveModelParameters.FromJson(Encoding.UTF8.GetString(ModelJson.Write(path)));

    public static FittedPath Path(FeatureInfo[] features, TermEffect[] terms, PairEffect[] pairs)
    {
        var step = new PathStep(Lambda: 0, Bias: 10, terms, DevianceExplained: 0.5, OptimalityGap: 0, Converged: true);
        int size = features.Sum(feature => Math.Max(feature.Input.OneHotSlots, 1));
        return new FittedPath(LinkFunction.Identity, size, features, [step], SelectedIndex: 0, AdaptivePower: 0)
        {
            Pairs = pairs,
            Rows = new RowCounts(10_000, 0),
        };
    }

    /// <summary>A number that was spread evenly in training.</summary>
    public static FeatureInfo Number(string name, int slot, double low, double high, FeatureSource source = null) =>
        new(new FeatureSlots(name, slot, Source: source), low, high, MissingShare: 0, Clamps: false)
        {
            Histogram = [.. Enumerable.Repeat(1f / 32, 32)],
            Percentiles = [.. Enumerable.Range(0, 101).Select(k => (float)(low + (high - low) * k / 100))],
        };

    public static FeatureInfo Category(FeatureSlots input, string[] names, float[] values = null)
    {
        values ??= [.. names.Select((_, k) => (float)k)];
        return new FeatureInfo(input, values[0], values[^1], MissingShare: 0, Clamps: false)
        {
            Levels = new LevelBasis(values, Even(names.Length)),
            LevelNames = names,
        };
    }

    public static TermEffect Line(int feature, double slope, double importance) =>
        new(feature, DegreesOfFreedom: 1, importance, Trend: slope, Intercept: 0, slope, Missing: 0);

    public static PairAxis Knots(int feature, double[] knots, bool hasMissing = false) =>
        new(feature, knots, null, hasMissing, Even(knots.Length + (hasMissing ? 1 : 0)));

    public static PairAxis Nodes(int feature, int[] nodes, bool hasMissing = false) =>
        new(feature, null, nodes, hasMissing, Even(nodes.Max() + (hasMissing ? 2 : 1)));

    /// <summary>A pair from its value at each two nodes, and from where it has data.</summary>
    public static PairEffect Pair(
        PairAxis first, PairAxis second, Func<int, int, double> value, Func<int, int, bool> hasData = null)
    {
        (int I, int J)[] cells =
            [.. from i in Enumerable.Range(0, first.Count) from j in Enumerable.Range(0, second.Count) select (i, j)];
        double[] values = [.. cells.Select(cell => value(cell.I, cell.J))];
        float[] coverage = hasData is null ? null : [.. cells.Select(cell => hasData(cell.I, cell.J) ? 1f / cells.Length : 0)];
        double importance = Math.Sqrt(values.Average(effect => effect * effect));
        return new PairEffect(first, second, values, DegreesOfFreedom: 4, importance, Inclusion: 0.9, coverage);
    }

    private static double[] Even(int count) => [.. Enumerable.Repeat(1.0 / count, count)];

    private static FittedPath MakeMixed()
    {
        FeatureInfo[] features =
        [
            Number("hour", 0, 0, 23, new("when", SourceKind.HourOfDay)) with { Period = 24 },
            Category(new("colour", 1, OneHotSlots: 4), ["red", "green", "blue"]) with { MissingShare = 0.1 },
            Number("dose", 5, 0, 4) with { MissingShare = 0.1, Evidence = new(Inclusion: 0.02, Curve: 0.01) },
            Category(new("grade", 6), ["0.1", "2", "7"], [0.1f, 2, 7]) with { RandomSpread = 0.375 },
            Number("day", 7, 0, 730, new("when", SourceKind.Time, OriginDay: 18_262)),
            Number("noise", 8, 0, 1),
        ];

        // A tent that rises from midnight to noon.
        var tent = new PiecewisePolynomial([0, 12], Degree: 1, [0, 0, -3, 0.5, 3, -0.5]);
        TermEffect[] terms =
        [
            Line(Hour, 0, importance: 1.7) with { Curve = tent, DegreesOfFreedom = 2 },
            Line(Grade, 0, importance: 0.4) with { Levels = [0.5, 0, -0.5], DegreesOfFreedom = 2 },
            Line(Day, 0.001, importance: 0.2),
        ];
        PairAxis hours = Knots(Hour, [3, 9, 15, 21]);
        PairAxis colours = Nodes(Colour, [0, 1, 2], hasMissing: true);
        PairAxis doses = Knots(Dose, [0, 1, 4], hasMissing: true);
        PairAxis grades = Nodes(Grade, [0, 1, 1]);
        PairEffect[] pairs =
        [
            Pair(hours, colours, (i, j) => (i - 1.5) * (j - 1.5), (i, j) => (i, j) != (0, 2)),
            Pair(hours, doses, (i, j) => 2 * (i - 1.5) * (j - 1.5), (i, j) => (i, j) != (1, 2)),
            Pair(colours, grades, (i, j) => (i - 1.5) * (j - 0.5), (i, j) => (i, j) != (0, 0)),
            Pair(Knots(Dose, [0, 4]), Nodes(Grade, [0, 1, 2]), (i, j) => 0.1 * (i - 0.5) * (j - 1)) with { RandomSpread = 0.025 },
        ];
        return Path(features, terms, pairs);
    }
}
