using CsCheck;

namespace Microsoft.ML.Gamsel.Tests.Saving;

public class ScoringTests
{
    private static readonly AdditiveModelParameters Model = AdditiveModelParameters.FromJson(SavedFiles.Json("regression"));
    private static readonly float[][] Rows = [.. SavedFiles.Inputs("regression").Select(row => row.Features)];

    [Theory]
    [MemberData(nameof(FormatTests.WithJson), MemberType = typeof(FormatTests))]
    public void Contributions_come_largest_first_and_sum_to_the_score(string name)
    {
        AdditiveModelParameters model = AdditiveModelParameters.FromJson(SavedFiles.Json(name));
        foreach (((float[] features, float offset), float score) in SavedFiles.Inputs(name).Zip(SavedFiles.Expected(name)))
        {
            IReadOnlyList<TermContribution> parts = model.Explain(features);
            double linkScore = model.Link == LinkFunction.Log ? Math.Log(score) : score;
            Assert.Equal(linkScore, model.Bias + offset + parts.Sum(part => part.Effect), 1e-4);
            Assert.Equal(parts.OrderByDescending(part => Math.Abs(part.Effect)), parts);
            IEnumerable<ShapeFunction> active = model.Terms.Where(term => term.Status != TermStatus.Zero);
            Assert.Equal(active.Select(term => term.Name).Order(), parts.Select(part => part.Name).Order());
        }
    }

    [Fact]
    public void A_contribution_names_its_level_and_shows_a_missing_value()
    {
        float[] row = [0.5f, 0, 1, 0, float.NaN, 2, 0];
        Dictionary<string, TermContribution> parts = Model.Explain(row).ToDictionary(part => part.Name);
        LevelEffect level = Model.Terms[1].Levels[1];
        Assert.Equal((level.Name, level.Effect), (parts["Colour"].Level, parts["Colour"].Effect));
        Assert.Equal((double.NaN, Model.Terms[2].MissingEffect), (parts["Wave"].Value, parts["Wave"].Effect));
        Assert.Equal((0.5, null), (parts["Line"].Value, parts["Line"].Level));
        Assert.Matches(@"^Line = 0\.5: -?\d", parts["Line"].ToString());
        Assert.Equal($"Colour = {Model.Terms[1].Levels[1]}", parts["Colour"].ToString());
    }

    [Fact]
    public void The_name_of_a_file_is_not_taken_for_a_damaged_model()
    {
        ArgumentException failure = Assert.Throws<ArgumentException>(() => AdditiveModelParameters.FromJson("model.json"));
        Assert.Contains("File.ReadAllText", failure.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Any_row_has_a_finite_score()
    {
        Gen<float> edges = Gen.OneOfConst(
            0, float.NaN, float.PositiveInfinity, float.NegativeInfinity, float.MaxValue, float.Epsilon);
        Gen.OneOf(Gen.Float, edges).Array[Model.InputSize].Check(2000, row => Assert.True(float.IsFinite(Model.Score(row))));
    }

    [Fact]
    public void Scoring_allocates_nothing()
    {
        float sum = Rows.Sum(row => Model.Score(row));
        long before = GC.GetAllocatedBytesForCurrentThread();
        foreach (float[] row in Rows)
            sum -= Model.Score(row);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.Equal(0, sum, 1e-3);
    }

    [Fact]
    public void Threads_can_share_a_model()
    {
        float[] expected = [.. Rows.Select(row => Model.Score(row))];
        AdditiveModelParameters shared = AdditiveModelParameters.FromJson(SavedFiles.Json("regression"));
        Parallel.For(0, 50_000, i =>
            Assert.Equal((expected[i % Rows.Length], 5), (shared.Score(Rows[i % Rows.Length]), shared.Terms.Count)));
    }

    [Fact]
    public void A_row_of_the_wrong_length_is_refused() =>
        Assert.Contains("takes 7", Assert.Throws<ArgumentException>(() => Model.Score([1, 2])).Message);

    [Fact]
    public void Percentiles_are_those_of_the_weighted_rows()
    {
        Table table = Table.Regression(333, 3, 1) with { Weights = [.. Enumerable.Range(0, 333).Select(i => 1f + i % 3)] };
        float[] sorted = [.. table.X.SelectMany((row, i) => Enumerable.Repeat(row[0], (int)table.Weights[i])).Order()];
        IEnumerable<int> ranks = Enumerable.Range(0, 101).Select(percent => Math.Max((sorted.Length * percent + 99) / 100, 1));
        ShapeFunction term = table.Fit(new GamselOptions { Lambda = 0.1 }).Terms[0];
        Assert.Equal(ranks.Select(rank => sorted[rank - 1]), term.Percentiles);
    }
}
