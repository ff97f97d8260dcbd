using System.Globalization;
using Microsoft.Data.Analysis;

namespace Microsoft.ML.Gamsel.IntegrationTests.Sql;

/// <summary>A database reads a cell as training did, or gives NULL. It never gives another number.</summary>
public class SqlReadingTests
{
    private static readonly Dictionary<string, Func<SqlCase>> _cases = new()
    {
        ["percentages"] = () =>
            Texts(i => $"{i}.5%", ["13.5%", " 7% ", "-2.5%", "2.5%-", "0.135", "", "n/a"], ["13,5%", "$5", "5 kg", "%"]),
        ["amounts"] = () => Texts(i => $"${i},200.50", ["$1,234,567.00", "1234", "-$5", "$.50", "1e3"], ["$1,5", "0,125", "1.234,5", "€5"]),
        ["decimal commas"] = () => Texts(i => $"{i}.200,5", ["1.234", "1,234", "-0,5", "1.234.567,25"], ["1.5", "1,234.5"]),
        ["units"] = () => Texts(i => $"{i}.5 m", ["3 m", "3m", "3", "-1.25 m"], ["3 mm", "3 ft", "m"]),
        ["strays"] = () => Texts(i => i == 7 ? "it's late" : $"{i}", ["it's late", " it's late", "NA", "12"], []),
        ["month first"] = () => Texts(
            i => $"{i % 12 + 1}/{i % 28 + 1}/{2020 + i % 4}",
            ["1/2/2021", "12/31/2022 11:59:30 PM", "2/29/2020 12:05 am", "2021-03-04", "2021-03-04T05:06:07.5+09:00", "4 Mar 2021",
                "Thursday, March 4, 2021", "4-Mar-21", "20210304", "3/4/21", "2021/3/4", "NULL"],
            ["13/1/2021", "2/29/2021", "4/31/2021", "1/2/2021 25:00", "1/2/2021 noon", "soon", "44000", "1/2"]),
        ["day first"] = () =>
            Texts(i => $"{i % 28 + 1:00}.{i % 12 + 1:00}.{40 + i}", ["01.02.40", "29.02.00", "31.12.99 18.30.00"], ["12.31.99"]),
        ["ISO dates"] = () =>
            Texts(
                i => $"2021-{i % 12 + 1:00}-{i % 28 + 1:00}", ["2021-06-07 08:09", "2021-06-07T23:59:59.999Z"], ["1/2/2021", "2021-02-30"]),
        ["times"] = () =>
            Texts(
                i => $"{i % 24}:{i:00}",
                ["0:00", "24:00", "2:35 PM", "12:10 AM", "18.00.30", "2021-06-07 08:09:10", ""],
                ["25:00", "7", "7:5"]),
        ["levels"] = () =>
            Texts(i => ((string[])["01234", "2.50", "none", "a b"])[i % 4], ["1234", "2.5", " a b\r", "A B", "none\u00A0", "7", " "], []),
        ["answers"] = () => Texts(i => ((string[])["yes", "no", "maybe"])[i % 3], ["Yes", "NO", "1", "0", "true", "f", "Maybe"], []),
        ["padded levels"] = () =>
            Typed(Train(new StringDataFrameColumn("x", Rows(i => i % 2 == 0 ? "ab  " : "abcd"))), "char(4)", ["ab", "abcd", "a"]),
        ["levels that trimming merges"] = () =>
            Typed(
                Train(new StringDataFrameColumn("x", Rows(i => ((string[])["a", "a ", " "])[i % 3]))), "text", ["a", "a ", " a", " ", ""]),
        ["lost spellings"] = () =>
            Typed(Train(i => ((string[])["250.1", "250.10", "7", "V45"])[i % 4]), "double precision", [7.0, 8.0, null], [250.1]),
        ["long codes in doubles"] = () =>
            Typed(Train(i => i % 3 == 0 ? "other" : $"12345678901234567{i % 3}"), "double precision", [7.0], [123456789012345671.0]),
        ["a categorical Boolean"] = () =>
            Typed(Train(Rows(i => i % 3 == 0 ? "" : $"{i % 3 == 1}"), categorical: true), "boolean", [true, false, null]),
        ["many long groups"] = () => Typed(
            Train(Enumerable.Range(0, 2400).Select(i => $"{202_400_001 + i / 2}"), categorical: true),
            "bigint",
            [202_400_001L, 202_400_002L, 202_401_200L, 202_400_000L, null]),
        ["a time among few"] = () =>
            Typed(
                Train(i => i % 2 == 0 ? "6:30" : "14:00"), "time", [new TimeSpan(6, 30, 0), new TimeSpan(14, 0, 0), new TimeSpan(1, 0, 0)]),
    };

    private static readonly Dictionary<string, Func<SqlCase>> _zoned = new()
    {
        ["UTC"] = () => Moments(_ => "Z"),
        ["one offset"] = () => Moments(_ => "-05:30"),
        ["summer time"] = () => Moments(i => i % 2 == 0 ? "+01:00" : "+02:00", isReadable: false),
    };

    public static TheoryData<string> Names => [.. _cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void In_Sqlite(string name) => _cases[name]().AssertScores(SqlDialect.Sqlite);

    [PostgresTheory]
    [MemberData(nameof(Names))]
    public void In_PostgreSql(string name) =>
        _cases[name]().AssertScores(SqlDialect.PostgreSql, "SET jit = off; SET DateStyle = 'German, YMD'");

    [Theory]
    [MemberData(nameof(Names))]
    public void SqlServer_parses_it(string name) => SqlScoreTests.AssertParses(_cases[name]().Model.ToSql(SqlDialect.SqlServer));

    [SparkFact]
    public void In_Spark() => Spark.AssertScores(_cases.Values.Concat(_zoned.Values).Select(make => make()));

    [PostgresFact]
    public void In_PostgreSql_a_moment_is_on_the_clock_of_training_in_any_session()
    {
        foreach (SqlCase given in _zoned.Values.Append(() => Moments(_ => "")).Select(make => make()))
            given.AssertScores(SqlDialect.PostgreSql, "SET TimeZone = 'America/Los_Angeles'");
    }

    // SQL Server's own cast keeps six digits of a float.
    [Fact]
    public void SqlServer_keeps_the_digits_of_a_float_that_may_be_a_level() => Assert.Contains(
        "CONVERT(nvarchar(max), TRY_CAST([x] AS double precision), 2)", _cases["levels"]().Model.ToSql(SqlDialect.SqlServer));

    [Fact]
    public void A_format_that_SQL_cannot_read_is_refused()
    {
        AdditiveModel model = Train(Rows(i => $"{i + 10}/{i % 12 + 1}/15"), format: "yy/M/d");

        Assert.Contains("'x' has dates in the format", Assert.Throws<NotSupportedException>(() => model.ToSql(SqlDialect.Sqlite)).Message);
    }

    private static IEnumerable<string> Rows(Func<int, string> cell) => Enumerable.Range(1, 59).Select(cell);

    private static AdditiveModel Train(Func<int, string> cell) => Train(Rows(cell));

    private static AdditiveModel Train(IEnumerable<string> cells, bool categorical = false, string format = null) =>
        Train(Churn.Load(cells.Select((cell, i) => $"{cell};{Label(cell) + i % 2}").Prepend("x;Label")), categorical, format);

    private static AdditiveModel Train(StringDataFrameColumn column) =>
        Train(new DataFrame(column, new Int32DataFrameColumn("Label", column.Select(Label))), categorical: false, format: null);

    private static AdditiveModel Train(IDataView data, bool categorical, string format)
    {
        var ml = new MLContext(1);
        var options = new GamselOptions { Lambda = 1e-4, PathLength = 2, BasisSize = 4 };
        options.Features = categorical ? [new() { Name = "x", Categorical = true }] : [];
        ITransformer trained =
            ml.Transforms.FeaturizeTable(new TableOptions { DateFormat = format }).Append(ml.Regression.Trainers.Gamsel(options)).Fit(data);
        return AdditiveModel.FromJson(trained.GetAdditiveModel().ToJson());
    }

    private static int Label(string cell) => cell.Select((letter, k) => letter * (k + 1)).Sum() % 17;

    private static SqlCase Texts(Func<int, string> cell, string[] read, string[] refused) => Typed(Train(cell), "text", read, refused);

    private static SqlCase Typed(AdditiveModel model, string type, object[] read, object[] refused = null) => new(
        model,
        [new Column("x", type, [.. read, .. refused ?? []])],
        [.. read
            .Select(value => (double)model.Score(RawRow.From(new Dictionary<string, object> { ["x"] = value }))), .. (refused ?? [])
            .Select(_ => double.NaN)]);

    // The expected scores are those of training's own text.
    private static SqlCase Moments(Func<int, string> offset, bool isReadable = true)
    {
        string[] texts = [.. Rows(i => $"2024-03-{i % 28 + 1:00}T{i % 24:00}:15:00{offset(i)}")];
        SqlCase given = Typed(Train(texts), "timestamptz", [.. texts, null]);
        object[] moments =
            [.. texts.Select(text => (object)DateTimeOffset.Parse(text, null, DateTimeStyles.AssumeUniversal).UtcDateTime), null];
        RawRow first = RawRow.From(new Dictionary<string, object> { ["x"] = moments[0] });
        if (isReadable)
            Assert.Equal(given.Scores[0], given.Model.Score(first));
        else
            Assert.Contains("is in UTC", Assert.Throws<InvalidOperationException>(() => given.Model.Score(first)).Message);
        return given with
        {
            Columns = [given.Columns[0] with { Values = moments }],
            Scores = isReadable ? given.Scores : [.. texts.Select(_ => double.NaN), given.Scores[^1]],
        };
    }
}
