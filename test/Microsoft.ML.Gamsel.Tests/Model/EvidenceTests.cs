using System.Text;
using Microsoft.ML.Gamsel.Scoring;

namespace Microsoft.ML.Gamsel.Tests.Model;

public class EvidenceTests
{
    // The normal quantile of a 95% band.
    private const double Z = 1.959963984540054;

    private static readonly TermEffect Line = new(0, 1, 1, Trend: 2, Intercept: 0, Slope: 2, Missing: 1);

    private static readonly FeatureEvidence OfNumber = new(0.98, 0.25, Line, [0, 1, 3], [1, 2, 6], MissingSpread: 7);

    private static readonly FeatureEvidence OfLevels = new(0.4, 0, Spreads: [3, 5, 4]);

    [Theory]
    [InlineData(false, 1, 2)]
    [InlineData(false, 2.5, 5)]
    [InlineData(false, 5, 10)]
    [InlineData(false, -9, 1)]
    [InlineData(true, 5, 6)]
    [InlineData(true, -9, 1)]
    [InlineData(false, double.NaN, 7)]
    public void A_band_follows_the_spreads_between_and_beyond_the_nodes(bool clamps, double x, double spread)
    {
        ShapeFunction term = Saved(Path(clamps: clamps)).Terms[0];
        Assert.Equal(term.Evaluate(x) - Z * spread, term.Band(x).Lower, 1e-12);
        Assert.Equal(term.Evaluate(x) + Z * spread, term.Band(x).Upper, 1e-12);
    }

    [Theory]
    [InlineData(0.1, 3)]
    [InlineData(0.3, 4)]
    [InlineData(9, 5)]
    public void A_level_has_its_own_spread_and_an_unseen_one_the_largest(double level, double spread) =>
        Assert.Equal(Z * spread, Saved(Path()).Terms[1].Band(level).Upper, 1e-12);

    [Fact]
    public void A_band_widens_by_the_distance_from_the_posterior_mean()
    {
        // At 2 the effect is 4 and the spread is 4.
        Assert.Equal(4 + Z * 5, UpperEnd(OfNumber with { Mean = Line with { Slope = 0.5 } }), 1e-12);
        Assert.Equal(4 + Z * 4, UpperEnd(new FeatureEvidence(0, 0)), 1e-12);

        static double UpperEnd(FeatureEvidence evidence) => Saved(Path(evidence)).Terms[0].Band(2).Upper;
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(0.5)]
    [InlineData(0.99)]
    [InlineData(0.999999)]
    public void A_band_of_any_level_has_the_normal_quantile(double level)
    {
        double quantile = MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, (1 + level) / 2);
        Assert.Equal(quantile, Saved(Path()).Terms[0].Band(0, level).Upper, 1e-9);
    }

    [Fact]
    public void A_band_needs_evidence_and_a_level_that_is_a_probability()
    {
        ShapeFunction plain = Table.Regression(50, 3, 1).Fit(new GamselOptions { Lambda = 0.1 }).Terms[0];
        Assert.Null(plain.InclusionProbability);
        Assert.Null(plain.CurveProbability);
        Exception refusal = Assert.Throws<InvalidOperationException>(() => plain.Band(0));
        Assert.Matches("SpikeSlab.*Gamsel's default.*Resample", refusal.Message);

        ShapeFunction term = Saved(Path()).Terms[0];
        Assert.All([0, 1, 95, double.NaN], level => Assert.Throws<ArgumentOutOfRangeException>(() => term.Band(0, level)));
        Assert.InRange(term.Band(0, Math.BitDecrement(1.0)).Upper, 7.5, 8.5);
    }

    [Fact]
    public void The_summary_has_the_probabilities_and_twins_and_a_step_only_on_a_path()
    {
        AdditiveModel model = Saved(Path());
        Assert.Matches(@"dose +Linear +0\.98 +0\.25 ", model.Summary());
        Assert.Matches(@"either could have been kept:\s+dose and ward: one explains 93%", model.Summary());
        Assert.Equal(["ward", "dose"], model.Terms.Select(term => Assert.Single(term.NearTwins)));
        Assert.DoesNotMatch("(?i)step|lambda", model.Summary());
        Assert.Contains("lambda 0.5", Saved(Path() with { Steps = [Path().Steps[0] with { Lambda = 0.5 }] }).Summary());
    }

    [Fact]
    public void Descriptions_that_do_not_fit_the_model_are_refused()
    {
        FittedPath[] damaged =
        [
            Path(OfNumber with { Inclusion = 1.5 }),
            Path(OfNumber with { Curve = -0.1 }),
            Path(OfNumber with { Mean = Line with { Feature = 1 } }),
            Path(OfNumber with { Mean = Line with { Levels = [1] } }),
            Path(OfNumber with { Nodes = [0, 3, 1] }),
            Path(OfNumber with { Nodes = null }),
            Path(OfNumber with { Spreads = [1, 2] }),
            Path(OfNumber with { Spreads = [1, -2, 3] }),
            Path(OfNumber with { MissingSpread = -1 }),
            Path() with { Twins = [new(0, 2, 0.9)] },
            Path() with { Twins = [new(-1, 1, 0.9)] },
            Path() with { Twins = [new(1, 1, 0.9)] },
            Path() with { Twins = [new(0, 1, 2)] },
            Path() with { Warnings = [null] },
            Path() with { Rows = new RowCounts(5, -1) },
        ];
        Assert.All(damaged, path => Assert.Throws<InvalidDataException>(() => Saved(path)));
    }

    private static AdditiveModel Saved(FittedPath path) => AdditiveModel.FromJson(Encoding.UTF8.GetString(ModelJson.Write(path)));

    private static FittedPath Path(FeatureEvidence evidence = null, bool clamps = false)
    {
        var levels = new LevelBasis([0.1f, 0.2f, 0.3f], [0.5, 0.25, 0.25]);
        FeatureInfo[] features =
        [
            new(new FeatureSlots("dose", 0), -1, 4, 0.1, clamps, Evidence: evidence ?? OfNumber),
            new(new FeatureSlots("ward", 1), 0.1, 0.3, 0, false, Levels: levels, LevelNames: ["a", "b", "c"], Evidence: OfLevels),
        ];
        var step = new PathStep(Lambda: 0, Bias: 1, [Line], DevianceExplained: 0.5, OptimalityGap: 0, Converged: true);
        return new FittedPath(LinkFunction.Identity, 2, features, [step], 0, 0, Twins: [new(0, 1, 0.93)]);
    }
}
