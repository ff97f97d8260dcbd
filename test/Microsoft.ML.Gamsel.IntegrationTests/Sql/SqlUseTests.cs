using System.Globalization;
using Microsoft.Data.Sqlite;

namespace Microsoft.ML.Gamsel.IntegrationTests.Sql;

/// <summary>The expression among other SQL, over columns of other types and names.</summary>
public class SqlUseTests
{
    [Fact]
    public void In_Sqlite_it_serves_in_views_filters_sums_and_joins() => AssertServes(SqlDialect.Sqlite);

    [PostgresFact]
    public void In_PostgreSql_it_serves_in_views_filters_sums_and_joins() => AssertServes(SqlDialect.PostgreSql);

    [Theory]
    [InlineData("real")]
    [InlineData("integer")]
    public void In_Sqlite_numbers_match_levels_by_name(string type) => AssertNumbersMatch(SqlDialect.Sqlite, type);

    [PostgresTheory]
    [InlineData("real")]
    [InlineData("double precision")]
    [InlineData("numeric(12, 3)")]
    public void In_PostgreSql_numbers_match_levels_by_name(string type) => AssertNumbersMatch(SqlDialect.PostgreSql, type);

    [Fact]
    public void In_Sqlite_a_columns_collation_does_not_count()
    {
        foreach (string collation in (string[])["NOCASE", "RTRIM"])
        {
            var model = new ModelBuilder(rows: 80);
            model.Text("x", MadeUpCases.AwkwardNames, [.. MadeUpCases.AwkwardNames, "null", "a   "], type: $"text COLLATE {collation}");
            model.Build().AssertScores(SqlDialect.Sqlite);
        }
    }

    [Fact]
    public void In_Sqlite_text_is_a_number_or_a_blank_or_else_gives_null()
    {
        var builder = new ModelBuilder(rows: 5);
        builder.Number("x");
        AdditiveModel model = builder.Build().Model;
        float[] read = [1.5f, -3, 200, float.NaN, float.NaN];
        double[] scores = [.. read.Select(x => (double)model.Score([x])), double.NaN, double.NaN];

        new SqlCase(model, [Column.Of("x", ["1.5", "-3", "2e2", "", "NA", "1,5", "13.5%"])], scores)
            .AssertScores(SqlDialect.Sqlite);
    }

    [PostgresFact]
    public void In_PostgreSql_a_column_of_fixed_width_matches_an_encoders_padded_levels()
    {
        var builder = new ModelBuilder(rows: 20);
        builder.Text("x", ["ab  ", "abcd", "a   "], ["b"], type: "char(4)");

        builder.Build().AssertScores(SqlDialect.PostgreSql);
    }

    [PostgresFact]
    public void In_PostgreSql_NaN_is_missing()
    {
        var builder = new ModelBuilder(rows: 5);
        builder.Number("x");
        SqlCase given = builder.Build();
        Column column = given.Columns[0] with { Values = [.. given.Columns[0].Values.Select(x => x ?? double.NaN)] };

        (given with { Columns = [column] }).AssertScores(SqlDialect.PostgreSql);
    }

    [Fact]
    public void In_Sqlite_a_column_that_is_not_there_is_an_error()
    {
        SqlCase given = MadeUpCases.HeavyTail();
        using var database = new Database(SqlDialect.Sqlite, [given.Columns[0] with { Name = "y" }]);

        var error = Assert.Throws<SqliteException>(() => database.Scores(given.Model.ToSql(SqlDialect.Sqlite)));

        Assert.Contains("no such column: x", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(SqlDialect.Sqlite, "age", "Age", 0)]
    [InlineData(SqlDialect.Sqlite, "a", "a\0b", 0)]
    [InlineData(SqlDialect.PostgreSql, "1", "2", 63)]
    [InlineData(SqlDialect.SqlServer, "age", "age ", 0)]
    [InlineData(SqlDialect.SqlServer, "", "2", 128)]
    public void A_name_that_the_database_cannot_use_is_refused_until_it_is_changed(
        SqlDialect dialect,
        string first,
        string second,
        int prefix)
    {
        var builder = new ModelBuilder(rows: 2);
        builder.Number(new string('x', prefix) + first);
        builder.Number(new string('x', prefix) + second);
        AdditiveModel model = builder.Build().Model;
        string name = model.Terms[1].Name;

        Assert.Contains($"'{name}'", Assert.Throws<ArgumentException>(() => model.ToSql(dialect)).Message, StringComparison.Ordinal);
        Assert.Contains(
            "renamed",
            model.ToSql(dialect, columns: new Dictionary<string, string> { [name] = "renamed" }),
            StringComparison.Ordinal);
    }

    [Fact]
    public void Bad_arguments_and_ambiguous_levels_are_refused()
    {
        AdditiveModel model = MadeUpCases.HeavyTail().Model;
        var twins = new ModelBuilder(rows: 5);
        twins.Text("city", ["Oslo", "Oslo"]);

        Assert.Throws<ArgumentOutOfRangeException>("dialect", () => model.ToSql((SqlDialect)7));
        Assert.Throws<ArgumentException>("table", () => model.ToSql(SqlDialect.Sqlite, table: ""));
        Assert.Throws<ArgumentException>("columns", () =>
            model.ToSql(SqlDialect.Sqlite, columns: new Dictionary<string, string> { ["y"] = "x" }));
        Assert.Throws<InvalidOperationException>(() => twins.Build().Model.ToSql(SqlDialect.Sqlite));
    }

    [Fact]
    public void The_text_is_the_same_in_every_culture()
    {
        AdditiveModel[] models = [MadeUpCases.Jumps().Model, MadeUpCases.Pairs().Model];
        string[] expected = Write();
        CultureInfo original = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "\u2212" } };
            Assert.Equal(expected, Write());
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }

        string[] Write() => [.. Enum.GetValues<SqlDialect>().SelectMany(dialect => models.Select(model => model.ToSql(dialect)))];
    }

    private static void AssertServes(SqlDialect dialect)
    {
        var builder = new ModelBuilder(rows: 50);
        builder.Pair(builder.Number("x", builder.Curve([-1, 1])), builder.Text("city", ["a", "b"]), down: 3, across: 2);
        SqlCase given = builder.Build();
        using var database = new Database(
            dialect, [.. given.Columns.Select(column => column with { Name = column.Name.Replace("city", "v1") })]);
        string score = given.Model.ToSql(dialect, table: "s", new Dictionary<string, string> { ["city"] = "v1" });

        database.Query($"CREATE TEMPORARY VIEW scored AS SELECT s.id, {score} AS score FROM t AS s JOIN t AS other ON other.id = s.id");

        given.AssertScores(database.Query("SELECT score FROM scored ORDER BY id"));
        Assert.Equal(given.Scores.Count(value => value > 0), database.Query($"SELECT count(*) FROM t AS s WHERE {score} > 0")[0]);
        Assert.Equal(given.Scores.Average(), database.Query($"SELECT avg({score}) FROM t AS s")[0], 1e-5);
    }

    private static void AssertNumbersMatch(SqlDialect dialect, string type)
    {
        var builder = new ModelBuilder(rows: 40);
        builder.Text("size", ["10", "2", "0.1", "-1", "3000000"], ["7", "0.25"], hasSource: true);
        SqlCase given = builder.Build();
        object[] numbers =
        [
            .. given.Columns[0].Values.Select(text =>
                text is null or "" ? null : (object)double.Parse((string)text, CultureInfo.InvariantCulture)),
        ];

        (given with { Columns = [new Column("size", type, numbers)] }).AssertScores(dialect);
    }
}
