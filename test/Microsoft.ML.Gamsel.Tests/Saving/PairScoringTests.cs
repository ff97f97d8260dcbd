using CsCheck;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Scoring;
using static Microsoft.ML.Gamsel.Tests.Support.PairModels;

namespace Microsoft.ML.Gamsel.Tests.Saving;

public class PairScoringTests
{
    private static readonly AdditiveModelParameters Model = Mixed.Load();
    private static readonly float[][] Rows = PairFormatTests.RowsOf("by-hand");

    // The pair of hour and dose is 2 (i - 1.5) (j - 1.5) at the hours 3, 9, 15, 21 and the doses 0, 1, 4 and missing.
    [Theory]
    [InlineData(3, 0, 4.5)]
    [InlineData(6, 0.5, 2)]
    [InlineData(21, 100, 1.5)]
    [InlineData(21, double.NegativeInfinity, -4.5)]
    [InlineData(21, double.NaN, 4.5)]
    [InlineData(double.NaN, 0, 0)]
    [InlineData(22.5, 0, -2.25)]
    [InlineData(1.5, 0, 2.25)]
    [InlineData(-21, 0, 4.5)]
    public void A_pair_is_linear_between_knots_level_beyond_them_and_closes_its_cycle(double hour, double dose, double expected) =>
        Assert.Equal(expected, Model.Pairs[1].Evaluate(hour, dose), 1e-12);

    [Fact]
    public void An_unseen_level_has_no_effect_and_no_coverage()
    {
        PairFunction pair = Model.Pairs[2];
        Assert.Equal((0.25, 0.25, 0, 0), (pair.Evaluate(2, 2), pair.Evaluate(2, 7), pair.Evaluate(3, 2), pair.Evaluate(2, 5)));
        Assert.Equal((0.125, 0, 0), (pair.Coverage(2, 2), pair.Coverage(0, 0.1), pair.Coverage(3, 2)));
        Assert.Null(Model.Pairs[3].Coverage(0, 2));
    }

    [Fact]
    public void Bias_terms_and_pairs_sum_to_the_score()
    {
        foreach (float[] row in Rows.Where(row => row[1..5].Sum() <= 1))
        {
            double parts = Model.Terms.Sum(term => term.Evaluate(Value(term)))
                + Model.Pairs.Sum(pair => pair.Evaluate(Value(pair.First), Value(pair.Second)));
            Assert.Equal(Model.Bias + parts, Model.Score(row), 1e-5);

            double Value(ShapeFunction term) => term.Name != "colour"
                ? row[term.Slot]
                : Array.IndexOf(row[1..5], 1f) is >= 0 and int level ? level : double.NaN;
        }
    }

    [Fact]
    public void Explanations_and_contributions_sum_to_the_score() => Assert.All(Rows, row =>
    {
        var contributions = new float[row.Length];
        Model.Core.Scorer.SumAsTrained(new FeatureVector(row), contributions);
        Assert.Equal(Model.Score(row), Model.Bias + Model.Explain(row).Sum(part => part.Effect), 1e-5);
        Assert.Equal(Model.Score(row), Model.Bias + contributions.Sum(), 1e-5);
    });

    [Fact]
    public void An_explanation_has_an_entry_for_each_pair_and_shows_dates_as_dates()
    {
        string[] expected =
        [
            "hour & dose = 03:00 & 0: 4.5", "hour & colour = 03:00 & red: 2.25", "hour = 03:00: -1.5",
            "colour & grade = red & 7: -0.75", "grade = 7: -0.5", "day = 2020-03-01 12:00: 0.0605", "dose & grade = 0 & 7: -0.05",
        ];
        IReadOnlyList<TermContribution> parts = Model.Explain([3, 1, 0, 0, 0, 0, 7, 60.5f, 0]);
        Assert.Equal(expected, parts.Select(part => part.ToString()));
        Assert.Equal((3, 0, null), (parts[0].Value, parts[0].SecondValue, parts[2].SecondValue));
    }

    [Fact]
    public void Several_set_slots_add_up_whatever_their_order()
    {
        float[] alone = [.. Enumerable.Range(1, 3).Select(slot => Score(slot))];
        float unseen = Score(4);
        Assert.Equal(alone.Sum() - 2 * unseen, Score(1, 2, 3), 1e-5);
        Assert.Equal(alone[2], Score(3, 4));

        static float Score(params int[] set) =>
            Model.Score([5, .. Enumerable.Range(1, 4).Select(slot => set.Contains(slot) ? 1f : 0), 2, 7, 0, 0]);
    }

    [Fact]
    public void A_sparse_row_scores_as_its_dense_one()
    {
        // Two wide blocks and a number between them, so that pairs look both far back and far ahead.
        string[] names = [.. Enumerable.Range(0, 40).Select(k => $"level {k}")];
        FeatureInfo[] features = [Category(new("a", 0, 40), names), Number("x", 40, 0, 1), Category(new("b", 41, 40), names)];
        PairAxis[] sides =
            [Nodes(0, [.. Enumerable.Range(0, 40)], hasMissing: true), Knots(1, [0, 1]), Nodes(2, [.. Enumerable.Range(0, 40)])];
        PairEffect[] pairs =
            [.. new[] { (0, 1), (0, 2), (1, 2) }.Select(at => Pair(sides[at.Item1], sides[at.Item2], (i, j) => Math.Sin(i + 7 * j)))];
        var scorer = new StepScorer(PairModels.Path(features, [Line(1, 2, 1)], pairs));
        Gen.Select(Gen.Double[0, 1], Gen.Double[0, 1].Array[81]).Check(200, drawn =>
        {
            float[] row = [.. drawn.Item2.Select(x => x < drawn.Item1 * drawn.Item1 ? (float)x : 0)];
            int[] stored = [.. Enumerable.Range(0, row.Length).Where(slot => row[slot] != 0)];
            float[] values = [.. stored.Select(slot => row[slot])];
            Assert.Equal(scorer.Sum(new FeatureVector(row)), scorer.Sum(new FeatureVector(values, stored)));
        });
    }

    [Fact]
    public void Scoring_pairs_allocates_nothing()
    {
        float sum = Rows.Sum(row => Model.Score(row));
        long before = GC.GetAllocatedBytesForCurrentThread();
        foreach (float[] row in Rows)
            sum -= Model.Score(row);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.Equal(0, sum, 0.01);
    }

    [Fact]
    public void ML_NET_credits_each_feature_with_half_of_a_pair()
    {
        var ml = new MLContext(1);
        Table table = Table.Simulate(600, 3, 1, (x, random) => x[0] * x[1] + x[2] + 0.2 * random.Normal());
        var model = ml.Regression.Trainers.Gamsel(new GamselOptions { MaximumNumberOfPairs = 1, PathLength = 5 })
            .Fit(table.View(ml));
        IDataView scored = model.Transform(table.View(ml));
        IEnumerable<float[]> credited = ml.Transforms.CalculateFeatureContribution(model, 3, 3, normalize: false)
            .Fit(scored).Transform(scored).GetColumn<float[]>("FeatureContributions");

        PairFunction pair = Assert.Single(model.Model.Pairs);
        foreach ((float[] x, float[] parts) in table.X.Zip(credited).Take(20))
        {
            double half = pair.Evaluate(x[0], x[1]) / 2;
            Assert.All(model.Model.Terms, (term, j) => Assert.Equal(term.Evaluate(x[j]) + (j < 2 ? half : 0), parts[j], 1e-5));
        }
    }

    [Fact]
    public void Resampling_counts_pairs_and_never_calls_their_features_zero()
    {
        var ml = new MLContext(1);
        Table table = Table.Simulate(1200, 3, 1, (x, random) => x[0] * x[1] + x[2] + random.Normal());
        ModelUncertainty uncertainty = ml.Regression.Trainers
            .Gamsel(new GamselOptions { MaximumNumberOfPairs = 1, PathLength = 8, BasisSize = 5 })
            .Resample(table.View(ml), numberOfResamples: 6);

        PairUncertainty pair = Assert.Single(uncertainty.Pairs);
        (double lower, double upper) = pair.Band(1, 1);
        Assert.Equal(1, pair.Frequency);
        Assert.InRange(upper - lower, 0.01, 1);
        Assert.Equal(pair.Pair.Evaluate(1, 1), (lower + upper) / 2, 1e-12);
        Assert.All(uncertainty.Terms, term => Assert.Equal(0, term.Frequency(TermStatus.Zero)));
        Assert.All(uncertainty.Terms, term => Assert.Equal(1, Enum.GetValues<TermStatus>().Sum(term.Frequency), 1e-12));
        Assert.True(uncertainty.Terms[0].Frequency(TermStatus.PairOnly) + uncertainty.Terms[1].Frequency(TermStatus.PairOnly) > 0);
    }
}
