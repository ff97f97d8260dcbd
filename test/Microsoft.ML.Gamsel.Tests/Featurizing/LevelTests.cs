using Microsoft.Data.Analysis;
using Microsoft.ML.Data;
using static Microsoft.ML.Gamsel.Tests.Featurizing.OneColumn;

namespace Microsoft.ML.Gamsel.Tests.Featurizing;

/// <summary>A cell finds its level, whatever type its source or the other rows give it.</summary>
public class LevelTests
{
    private readonly MLContext _ml = new(1);

    public static TheoryData<string[]> Columns =>
    [
        ["TRUE", "FALSE", "", "UNKNOWN"],
        ["true", "True", "false", "other"],
        ["5%", "10%", "5.0%", "n.a."],
        ["250.1", "250.10", "2.501e2", "V45"],
        ["1", "2", "NA", "", "?", "3+"],
        ["123456789012345678", "123456789012345679", "other"],
        ["1,000", "1000", "1.000", "$5", "(1)", "many"],
        ["20240131", "7", "07", "007"],
    ];

    [Theory]
    [MemberData(nameof(Columns))]
    public void Every_subset_of_levels_is_found_in_a_file_of_its_own(string[] levels)
    {
        TableTransformer table = Fit(File(levels));
        for (int chosen = 1; chosen < 1 << levels.Length; chosen++)
        {
            string[] subset = [.. levels.Where((_, k) => (chosen >> k) % 2 == 1)];
            Assert.Equal(subset.Select(level => level == "" ? null : level), Levels(table, File(subset)));
        }
    }

    [Theory]
    [InlineData("yes", "no")]
    [InlineData("Yes", "No")]
    [InlineData("Y", "N")]
    [InlineData("1", "0")]
    [InlineData("TRUE", "FALSE")]
    public void Any_way_to_say_true_finds_any_other(string yes, string no)
    {
        TableTransformer table = Fit(new DataFrame(new StringDataFrameColumn("x", [yes, no, "unsure"])));
        IDataView[] served =
        [
            new DataFrame(new BooleanDataFrameColumn("x", [true, false])),
            new DataFrame(new Int32DataFrameColumn("x", [1, 0])),
            File("1", "0"), File("YES", "no"), File("true", "false"), File("t", "f"),
        ];

        Assert.All(served, data => Assert.Equal([yes, no], Levels(table, data)));
        Assert.All(served, data => Assert.Equal([1, 0], Values(Fit(File("true", "false")), data)));
        Assert.All(served, data => Assert.Equal([1, 0], Values(Fit(File("1", "0", "")), data)));
    }

    [Fact]
    public void Letters_and_numbers_among_other_codes_are_no_answers()
    {
        Assert.Equal([null, null], Levels(Fit(File("M", "F")), File("0", "no")));
        Assert.Equal([null, "T"], Levels(Fit(File("T", "F", "G", "H")), File("Y", "T")));
        Assert.Contains("is not a number", Refusal(() => Values(Fit(File("17", "40")), File("yes"))));
    }

    [Fact]
    public void A_typed_value_finds_its_level_unless_it_has_lost_the_spelling()
    {
        TableTransformer table = Fit(File("01234", "0.10", "250.1", "250.10", "123456789012345678", "123456789012345679", "V45"));

        Assert.Equal(
            ["01234", "123456789012345679", null],
            Levels(table, Frame(new Int64DataFrameColumn("x", [1234, 123456789012345679, 123456789012345677]))));
        Assert.Equal(["01234", "0.10"], Levels(table, Frame(new SingleDataFrameColumn("x", [1234, 0.1f]))));
        foreach (double lost in (double[])[250.1, 123456789012345678])
            Assert.Matches(
                "'x' has the value .* several levels. Give it as text",
                Refusal(() => Levels(table, Frame(new DoubleDataFrameColumn("x", [lost])))));
    }

    [Theory]
    [InlineData(202_400_001, true, false)]
    [InlineData(202_400_001, false, true)]
    [InlineData(123_456_789_012_345_601, true, true)]
    public void Long_numbers_stay_apart_as_groups_or_levels(long first, bool isRandom, bool isByIndex)
    {
        IDataView data = Groups(first);
        ITransformer model = Train(data, isRandom, isByIndex);
        ITransformer small = Train(Groups(1), isRandom, isByIndex);
        ShapeFunction group = model.GetAdditiveModel().Terms[1];

        Assert.Equal(Cells(50, k => $"{first + k}"), group.Levels.Select(level => level.Name));
        Assert.Equal(Churn.Scores(small, Groups(1)), Churn.Scores(model, data));
        Assert.Equal(small.GetAdditiveModel().Terms[1].RandomStandardDeviation, group.RandomStandardDeviation);
        Assert.Equal(Cells(50, k => $"{1 + k}"), small.GetAdditiveModel().Terms[1].Levels.Select(level => $"{level.Value}"));
        Assert.Empty(model.GetAdditiveModel().Warnings.Except(small.GetAdditiveModel().Warnings));
    }

    [Fact]
    public void Long_numbers_that_reach_the_trainer_as_singles_get_a_warning()
    {
        var options = new GamselOptions { Lambda = 0.01, PathLength = 2, Features = [new() { Name = "group", Categorical = true }] };
        ITransformer model = _ml.Transforms.FeaturizeTable()
            .AppendCacheCheckpoint(_ml)
            .Append(_ml.Regression.Trainers.Gamsel(options))
            .Fit(Groups(202_400_001));

        Assert.Contains(model.GetAdditiveModel().Warnings, warning => warning.Contains("merges neighbours: 'group'"));
    }

    [Theory]
    [InlineData("customer", "random")]
    [InlineData("customer", "excluded")]
    [InlineData("order_id", "named")]
    [InlineData("order_id", "pair")]
    [InlineData("notes", "excluded")]
    [InlineData("customer", "group")]
    public void A_feature_that_the_options_name_is_never_set_aside(string name, string use)
    {
        IDataView data =
            Churn.Load(["Label,x,customer,order_id,notes", .. Cells(240, i => $"{i % 7},{i % 5},c{Math.Max(i, 40)},{i},a b c d e f {i}")]);
        var options = new GamselOptions { Lambda = 0.01, PathLength = 2, RowGroupColumnName = use == "group" ? name : null };
        if (use == "pair")
            options.Pairs.Add(new() { First = "x", Second = name });
        else
            options.Features.Add(new() { Name = name, RandomIntercept = use is "random" or "group", Exclude = use == "excluded" });

        AdditiveModelParameters fit =
            _ml.Transforms.FeaturizeTable().Append(_ml.Regression.Trainers.Gamsel(options)).Fit(data).GetAdditiveModel();

        Assert.Equal(["x", name], fit.Terms.Select(term => term.Name));
    }

    private static DataFrame Frame(DataFrameColumn column) => new(column);

    private static IDataView Groups(long first)
    {
        var random = new Random(1);
        double[] effects = [.. Enumerable.Range(0, 50).Select(_ => 2 * random.Normal())];
        return Churn.Load(["Label,z,group", .. Cells(400, Row)]);

        string Row(int i) => FormattableString.Invariant($"{effects[i % 50] + i % 3 + random.Normal():F3},{i % 3},{first + i % 50}");
    }

    private ITransformer Train(IDataView data, bool isRandom, bool isByIndex)
    {
        FeatureOptions group =
            new() { Name = isByIndex ? null : "group", Index = isByIndex ? 1 : null, RandomIntercept = isRandom, Categorical = !isRandom };
        var options = new GamselOptions { Lambda = 0.01, PathLength = 2, Features = [group] };
        return _ml.Transforms.FeaturizeTable().Append(new MLContext(1).Regression.Trainers.Gamsel(options)).Fit(data);
    }
}
