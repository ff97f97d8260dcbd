using CsCheck;
using Microsoft.ML.Gamsel.Scoring;

namespace Microsoft.ML.Gamsel.Tests.Editing;

public class EditingTests
{
    // A wave with missing values and the code 999; a heavy tail; whole numbers; levels with missing values; a cycle; noise.
    private static readonly Table _rows = Simulate();

    private static readonly AdditiveModelParameters _fit = _rows.Fit(new GamselOptions
    {
        Features =
        [
            new() { Name = "level", Categorical = true },
            new() { Name = "hour", Period = 24 },
            new() { Name = "noise", Exclude = true },
        ],
    });

    // The pair's features go together, so that its mean over the rows is not that over each of them.
    private static readonly Table _pairedRows = Table.Simulate(600, 3, 1, (x, random) =>
    {
        x[1] += x[0] / 2;
        return x[0] * x[1] + 2 * Math.Sin(2 * x[0]) + x[2] + 0.3 * random.Normal();
    });

    private static readonly AdditiveModelParameters _paired = _pairedRows.Fit(new GamselOptions { MaximumNumberOfPairs = 1 });

    [Fact]
    public void A_range_gets_its_effect_to_the_last_single_and_the_rest_keeps_its_own()
    {
        ShapeFunction before = _fit.Term("tail");
        ShapeFunction after = _fit.SetEffect("tail", 0.1, 30.7, 0.25).Term("tail");

        Assert.True(_fit.Fitted.SelectedStep.Terms[1].Curve.Axis.Compressed);
        Assert.All([0.1, 0.1f, 5, 30.7, 30.7f], x => Assert.Equal(0.25, after.Evaluate(x)));
        Assert.All([-1e30, float.BitDecrement(0.1f), float.BitIncrement(30.7f), 1e30, double.NaN], x =>
            Assert.Equal(before.Evaluate(x), after.Evaluate(x)));
    }

    [Fact]
    public void A_range_covers_special_values_open_ends_and_midnight()
    {
        AdditiveModelParameters edited = _fit.SetEffect("wave", 1, double.PositiveInfinity, 2)
            .SetEffect("wave", 1.5, 1.6, 3)
            .SetEffect("hour", 22, 2, -1);

        Assert.Equal(999, Assert.Single(_fit.Term("wave").SpecialValues).Value);
        Assert.Equal([2, 3, 2, 2], new[] { 1, 1.55, 999, double.PositiveInfinity }.Select(edited.Term("wave").Evaluate));
        Assert.All([22, 23.9, 24, 0, 2, 47, -1], x => Assert.Equal(-1, edited.Term("hour").Evaluate(x)));
        Assert.All([2.01, 12, 21.99], x => Assert.Equal(_fit.Term("hour").Evaluate(x), edited.Term("hour").Evaluate(x)));
    }

    [Fact]
    public void Flattening_takes_the_mean_of_the_rows_in_the_range_or_else_continues_the_shape()
    {
        ShapeFunction before = _fit.Term("wave");
        double mean = _rows.X.Where(x => x[0] is >= -1 and <= 0.5f).Average(x => before.Evaluate(x[0]));

        Assert.Equal(mean, _fit.Flatten("wave", -1, 0.5).Term("wave").Evaluate(0), 0.01);
        Assert.Equal(before.Evaluate(-3), _fit.Flatten("wave", double.NegativeInfinity, -3).Term("wave").Evaluate(-50));
        Assert.Equal(0, _fit.Flatten("tail", double.NegativeInfinity, double.PositiveInfinity).Term("tail").Evaluate(3), 1e-9);
    }

    [Fact]
    public void Levels_and_removal_keep_the_mean_exactly()
    {
        AdditiveModelParameters edited = _fit
            .SetLevelEffect("level", "1", 4).SetLevelEffect("level", "2", 4).SetLevelEffect("level", null, -3)
            .SetLevelEffect("wave", "999", 7).SetLevelEffect("wave", null, 5);

        Assert.Equal([4, 4, -3, 0], new[] { 1, 2, double.NaN, 77 }.Select(edited.Term("level").Evaluate));
        Assert.Equal([7, 5], new[] { 999, double.NaN }.Select(edited.Term("wave").Evaluate));
        Assert.Equal(Spread(edited.Term("level")), edited.Term("level").Importance, 1e-9);
        Assert.All(
            [edited, edited.RemoveTerm("level"), _fit.RemoveTerm("tail"), _fit.SetEffect("tail", 1, 9, 3).RemoveTerm("tail")],
            model => Assert.Equal(Mean(_fit), Mean(model), 1e-6));
    }

    // Each end of the range can misplace the rows of one percentile.
    [Fact]
    public void Setting_a_range_keeps_the_mean_within_a_percentile_at_each_end() =>
        Gen.Select(Gen.OneOfConst("wave", "tail", "count", "hour"), Gen.Int[0, 100], Gen.Int[0, 100], Gen.Double[-3, 3]).Check(40, drawn =>
        {
            (string name, int one, int other, double effect) = drawn;
            ShapeFunction before = _fit.Term(name);
            double[] ends = [before.Percentiles[Math.Min(one, other)] * 0.99, before.Percentiles[Math.Max(one, other)] * 0.99];

            AdditiveModelParameters edited = _fit.SetEffect(name, ends[0], ends[1], effect);

            double largest = _rows.X.Max(x => Math.Abs(edited.Term(name).Evaluate(x[before.Slot]) - before.Evaluate(x[before.Slot])));
            Assert.Equal(Mean(_fit), Mean(edited), 0.02 * Math.Max(largest, Math.Abs(effect)));
            Assert.Equal(Spread(edited.Term(name)), edited.Term(name).Importance, 0.05 * before.Importance);
        });

    [Theory]
    [InlineData("wave", 1)]
    [InlineData("wave", -1)]
    [InlineData("tail", 1)]
    [InlineData("tail", -1)]
    [InlineData("count", 1)]
    [InlineData("count", -1)]
    public void A_monotone_shape_is_the_isotonic_regression_over_the_rows(string name, int sign)
    {
        ShapeFunction before = _fit.Term(name);
        AdditiveModelParameters edited = sign > 0 ? _fit.MakeIncreasing(name) : _fit.MakeDecreasing(name);
        ShapeFunction after = edited.Term(name);
        float[] x = [.. _rows.X.Select(row => row[before.Slot]).Where(value => value <= before.Maximum).Order()];
        double[] expected = Isotonic([.. x.Select(value => sign * before.Evaluate(value))]);

        AssertMonotone(after, sign);
        double error = Math.Sqrt(x.Zip(expected, (value, height) => Math.Pow(sign * after.Evaluate(value) - height, 2)).Average());
        Assert.InRange(error, 0, 0.02 * before.Importance);
        Assert.Equal(Mean(_fit), Mean(edited), 0.01 * before.Importance);
        Assert.Equal(before.MissingEffect, after.MissingEffect);
        Assert.Equal(before.SpecialValues.Select(code => code.Effect), after.SpecialValues.Select(code => code.Effect));
        Assert.Same(edited, sign > 0 ? edited.MakeIncreasing(name) : edited.MakeDecreasing(name));
    }

    [Fact]
    public void Any_shape_becomes_monotone_on_the_whole_line() => Gen.Int[0, 1_000_000].Check(25, seed =>
    {
        var random = new Random(seed);
        int degree = random.Next(5);
        double[] breaks = [.. Enumerable.Range(0, random.Next(1, 6)).Select(_ => random.Normal()).Order()];
        double[] coefficients = [.. Enumerable.Range(0, (breaks.Length + 1) * (degree + 1)).Select(_ => random.Normal())];
        var curve = new PiecewisePolynomial(
            breaks,
            degree,
            coefficients,
            random.Next(2) == 0 ? null : new Axis(0.2, 0.5, Compressed: true));
        var feature = new FeatureInfo(
            new FeatureSlots("x", 0), -2, 2, 0, Clamps: random.Next(2) == 0,
            Percentiles: [.. Enumerable.Range(0, 101).Select(k => k / 25f - 2)], SpecialValues: new LevelBasis([-2, 0], [0.005, 0.005]));
        var term = new TermEffect(0, 1, 0, 0, 0, random.Normal(), 0, curve, Special: [random.Normal(), random.Normal()]);
        var model = new AdditiveModel(new FittedPath(LinkFunction.Identity, 1, [feature], [new PathStep(0, 0, [term], 0, 0, true)], 0, 0));
        if (seed % 2 == 0)
            model = model.SetEffect("x", random.NextDouble(), 1 + 2 * random.NextDouble(), random.Normal());

        AssertMonotone(model.MakeIncreasing("x").Terms[0], 1);
        AssertMonotone(model.MakeDecreasing("x").Terms[0], -1);
    });

    [Fact]
    public void An_edit_is_recorded_drops_stale_figures_and_leaves_the_original()
    {
        string original = _fit.ToJson();

        AdditiveModelParameters edited = _fit.MakeIncreasing("wave").RemoveTerm("count").SetEffect("tail", 5, double.PositiveInfinity, 0.5);
        edited = AdditiveModelParameters.FromJson(edited.ToJson());

        Assert.Equal(["Made 'wave' increasing, apart from 999.", "Removed 'count'.", "Set 'tail' at 5 and above to 0.5."], edited.Edits);
        Assert.All(edited.Edits, edit => Assert.Contains(edit, edited.Summary(), StringComparison.Ordinal));
        Assert.All(["deviance", "Held-out", "lambda"], figure =>
        {
            Assert.Contains(figure, _fit.Summary(), StringComparison.Ordinal);
            Assert.DoesNotContain(figure, edited.Summary(), StringComparison.Ordinal);
        });
        Assert.Empty(edited.Path.ValidationLosses);
        Assert.Equal(TermStatus.Zero, edited.Term("count").Status);
        Assert.All(["wave", "count", "tail"], name => Assert.Null(edited.Term(name).InclusionProbability));
        Assert.Throws<InvalidOperationException>(() => edited.Term("wave").Band(0));
        Assert.Equal(_fit.Term("hour").Band(3), edited.Term("hour").Band(3));
        Assert.Equal(original, _fit.ToJson());
    }

    [Fact]
    public void An_edit_with_nothing_to_do_keeps_the_model() =>
        Assert.All([_fit.RemoveTerm("noise"), _fit.MakeIncreasing("noise"), _fit.Flatten("noise", 0, 1)], model =>
            Assert.Same(_fit, model));

    [Fact]
    public void Removing_a_feature_removes_its_pairs_and_other_edits_say_that_they_stay()
    {
        PairFunction pair = Assert.Single(_paired.Pairs);
        (string first, string second) = (pair.First.Name, pair.Second.Name);
        AdditiveModelParameters without = _paired.RemoveTerm(first);
        AdditiveModelParameters unpaired = _paired.RemovePair(second, first);

        Assert.Equal(without.Score([1, 1, 1]), without.Score([-1, 1, 1]));
        Assert.Equal(_paired.Score([1, 1, 1]) - pair.Evaluate(1, 1), unpaired.Score([1, 1, 1]), 1e-6);
        Assert.Equal(MeanScore(_paired, _pairedRows), MeanScore(unpaired, _pairedRows), 1e-5);
        Assert.Contains($"kept '{pair.Name}'", Assert.Single(_paired.SetEffect(first, 0, 1, 0).Edits), StringComparison.Ordinal);
        AssertRefused("RemovePair", () => _paired.MakeIncreasing(first));
        AssertRefused("no pair", () => _paired.RemovePair(first, first));
        AssertMonotone(unpaired.MakeIncreasing(first).Terms[0], 1);
    }

    [Fact]
    public void Random_effects_are_not_centered_so_the_bias_takes_over_their_mean()
    {
        Table table = Table.Simulate(300, 2, 1, (x, random) =>
        {
            x[0] = (int)(12 * Math.Pow(random.NextDouble(), 3));
            x[1] += x[0] / 2;
            return 3 * Math.Cos(x[0]) + Math.Cos(2 * x[0]) * x[1] + 0.3 * random.Normal();
        });
        table = table with { Names = ["school", "hours"], Weights = [.. table.X.Select((_, row) => 1f + row % 3)] };
        var options = new GamselOptions { Features = [new() { Name = "school", RandomSlopes = ["hours"] }] };
        var fit = AdditiveModelParameters.FromJson(table.Fit(options).ToJson());

        Assert.All([fit.RemovePair("school", "hours"), fit.RemoveTerm("school"), fit.SetLevelEffect("school", "0", 9)], edited =>
        {
            Assert.InRange(Math.Abs(edited.Bias - fit.Bias), 0.05, 10);
            Assert.Equal(MeanScore(fit, table), MeanScore(edited, table), 1e-5);
        });
    }

    [Fact]
    public void Bad_edits_are_refused_with_their_cure()
    {
        AssertRefused("Did you mean 'wave'", () => _fit.RemoveTerm("Wave"));
        AssertRefused("its Levels", () => _fit.SetLevelEffect("level", "9", 0));
        AssertRefused("SetEffect", () => _fit.SetLevelEffect("tail", "9", 0));
        AssertRefused("SetLevelEffect", () => _fit.MakeIncreasing("level"));
        AssertRefused("SetLevelEffect", () => _fit.Flatten("level", 0, 1));
        AssertRefused("cycle", () => _fit.MakeDecreasing("hour"));
        AssertRefused("lesser first", () => _fit.Flatten("wave", 1, 0));
        AssertRefused("two numbers", () => _fit.SetEffect("hour", double.NaN, 1, 0));
        AssertRefused("finite", () => _fit.SetEffect("wave", 0, 1, double.NaN));
        AssertRefused("finite", () => _fit.SetLevelEffect("level", null, double.PositiveInfinity));
        AssertRefused("AlwaysKeep", () => _fit.SetEffect("noise", 0, 1, 1));
        Assert.Throws<ArgumentNullException>("term", () => _fit.RemoveTerm(null));
    }

    private static Table Simulate()
    {
        var random = new Random(1);
        float[][] x = [.. Enumerable.Range(0, 1500).Select(row => new[]
        {
            (row % 10) switch { 0 => float.NaN, 1 => 999, _ => 4 * random.NextSingle() - 2 },
            (float)Math.Exp(2 * random.Normal()),
            random.Next(12),
            row % 7 == 0 ? float.NaN : random.Next(4),
            24 * random.NextSingle(),
            random.NextSingle(),
        })];
        return new Table(
            x,
            [
                .. x.Select(row => (float)(Signal(row) + 0.3 * random.Normal())),
            ])
        { Names = ["wave", "tail", "count", "level", "hour", "noise"] };

        static double Signal(float[] x) =>
            (x[0] < 999 ? Math.Sin(3 * x[0]) + x[0] / 2 : -2) + Math.Sin(Math.Log(1 + x[1]) * 1.5) + Math.Cos(x[2] / 2)
            + (x[3] > 1 ? 1 : 0) + Math.Cos(x[4] * Math.PI / 12);
    }

    private static double Mean(AdditiveModelParameters model) => model.LinkScores(_rows).Average();

    private static double MeanScore(AdditiveModelParameters model, Table table) =>
        table.X.Select((x, row) => table.Weight(row) * model.Score(x)).Sum() / table.X.Select((_, row) => table.Weight(row)).Sum();

    private static double Spread(ShapeFunction term) =>
        MathNet.Numerics.Statistics.Statistics.PopulationStandardDeviation(_rows.X.Select(x => term.Evaluate(x[term.Slot])));

    // The slopes of the greatest convex minorant of the running sums.
    private static double[] Isotonic(double[] y)
    {
        double[] sums = [0, .. y];
        for (int k = 1; k < sums.Length; k++)
            sums[k] += sums[k - 1];
        var fitted = new List<double>();
        while (fitted.Count is var start && start < y.Length)
        {
            int length = Enumerable.Range(1, y.Length - start).MinBy(count => (sums[start + count] - sums[start]) / count);
            fitted.AddRange(Enumerable.Repeat((sums[start + length] - sums[start]) / length, length));
        }

        return [.. fitted];
    }

    private static void AssertMonotone(ShapeFunction term, int sign)
    {
        var random = new Random(2);
        IEnumerable<double> inside = Enumerable.Range(0, 5000)
            .Select(_ => term.Minimum + (term.Maximum - term.Minimum) * random.NextDouble());
        IEnumerable<double> far = Enumerable.Range(0, 2000).Select(_ => Math.Sinh(random.Normal() * (random.Next(2) == 0 ? 3 : 30)));
        float[] x = [.. inside.Concat(far).Concat([term.Minimum, 0, term.Maximum]).Select(value => (float)value).Order()];
        for (int k = 1; k < x.Length; k++)
            Assert.True(
                sign * (term.Evaluate(x[k]) - term.Evaluate(x[k - 1])) >= -1e-9,
                $"The shape turns back from {x[k - 1]} to {x[k]}.");
    }

    private static void AssertRefused(string cure, Func<object> edit) =>
        Assert.Contains(cure, Assert.ThrowsAny<ArgumentException>(edit).Message, StringComparison.Ordinal);
}
