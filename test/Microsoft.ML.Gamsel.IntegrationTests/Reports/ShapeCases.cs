using Microsoft.ML.Gamsel.Scoring;
using static Microsoft.ML.Gamsel.Tests.Support.PairModels;

namespace Microsoft.ML.Gamsel.IntegrationTests.Reports;

/// <summary>Terms made by hand, with what even steps and one scale would hide.</summary>
internal static class ShapeCases
{
    public const double JumpAt = 30.123;
    public const double SpikeAt = 70.375;

    /// <summary>
    /// A broken line of 250 pieces that jumps by 2 and has a narrow spike of 1.5, once more on a compressed axis; a tiny wave;
    /// a yes or no that is in a pair with the line; whole numbers; and years.
    /// </summary>
    public static FittedPath Sharp { get; } = MakeSharp();

    private static FittedPath MakeSharp()
    {
        FeatureInfo[] features =
        [
            Number("sharp", 0, 0, 100),
            Number("compressed", 1, 0, 100),
            Number("tiny", 2, 0, 100),
            Whole("member", 3, 0, 1) with { Histogram = [0.5f, 0, 0, 0.5f], MissingShare = 0.1 },
            Whole("children", 4, 0, 3) with { Percentiles = [.. new float[100], 3] },
            Whole("year", 5, 2011, 2023),
        ];
        TermEffect[] terms =
        [
            Line(0, 0, 1) with { Curve = BrokenLine(Effect, axis: null) },
            Line(1, 0, 0.9) with { Curve = BrokenLine(Effect, new Axis(Center: 10, Spread: 20, Compressed: true)) },
            Line(2, 0, 0.01) with { Curve = BrokenLine(x => 0.01 * Math.Sin(x / 10), axis: null) },
            Line(3, 1.5, 0.75) with { Intercept = -0.75, Missing = 0.3 },
            Line(4, 0.5, 0.2),
            Line(5, 0.1, 0.3) with { Intercept = -201.7 },
        ];
        PairEffect pair = Pair(Knots(0, [0, 47.3, 100]), Knots(3, [0, 1], hasMissing: true), (i, j) => (i == 1 ? 1 : -1) * (j - 0.5));
        return PairModels.Path(features, terms, [pair]);

        static double Effect(double x) => (x < JumpAt ? -1 : 1) + 0.3 * Math.Sin(x / 8) - (x == SpikeAt ? 1.5 : 0);
    }

    private static FeatureInfo Whole(string name, int slot, int low, int high)
    {
        FeatureInfo even = Number(name, slot, low, high);
        return even with { Percentiles = [.. even.Percentiles.Select(x => MathF.Round(x))] };
    }

    // Each piece runs to the function's limit from the left, so that a jump has no width.
    private static PiecewisePolynomial BrokenLine(Func<double, double> effect, Axis axis)
    {
        double[] sharp = [JumpAt, SpikeAt - 1e-3, SpikeAt, SpikeAt + 1e-3];
        double[] xs = [.. Enumerable.Range(0, 247).Select(k => k / 2.46).Concat(sharp).Order()];
        double[] breaks = [.. xs.Select(x => axis?.Map(x) ?? x)];
        IEnumerable<double> pieces = xs[..^1].SelectMany((x, k) => new[]
        {
            effect(x),
            (effect(xs[k + 1] == JumpAt ? JumpAt - 1e-9 : xs[k + 1]) - effect(x)) / (breaks[k + 1] - breaks[k]),
        });
        return new PiecewisePolynomial(breaks, Degree: 1, [effect(0), 0, .. pieces, effect(100), 0], axis);
    }
}
