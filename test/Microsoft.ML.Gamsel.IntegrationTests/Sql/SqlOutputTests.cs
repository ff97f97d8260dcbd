using System.Text.RegularExpressions;

namespace Microsoft.ML.Gamsel.IntegrationTests.Sql;

/// <summary>Probabilities, and the text that a reviewer reads.</summary>
public class SqlOutputTests
{
    [Fact]
    public void In_Sqlite_probabilities_hold_for_extreme_rows_and_many_levels() => AssertProbabilities(InDatabase(SqlDialect.Sqlite));

    [PostgresFact]
    public void In_PostgreSql_probabilities_hold_for_extreme_rows_and_many_levels() =>
        AssertProbabilities(InDatabase(SqlDialect.PostgreSql));

    [SparkFact]
    public void In_Spark_probabilities_hold_for_extreme_rows_and_many_levels() =>
        AssertProbabilities(write => Spark.Run(write(SqlDialect.Spark)));

    [Fact]
    public void SqlServer_parses_probabilities() =>
        Assert.All(Probabilities().Queries(SqlDialect.SqlServer), query => SqlScoreTests.AssertParses(query.Expression));

    // The parser of SQLite before 3.46 has a stack of 100 places, of which a bracket or a CASE takes up to five.
    [Fact]
    public void In_Sqlite_the_expression_stays_shallow()
    {
        string[] tokens = [.. Regex
            .Matches(Probabilities().Queries(SqlDialect.Sqlite)[0].Expression, @"'[^']*'|[()]|\bCASE\b|\bEND\b")
            .Select(token => token.Value)];
        int depth = 0;

        Assert.InRange(tokens.Max(token => depth += token switch { "(" or "CASE" => 1, ")" or "END" => -1, _ => 0 }), 5, 14);
    }

    [Fact]
    public void Only_a_classifier_has_a_probability() =>
        Assert.Throws<InvalidOperationException>(() => MadeUpCases.HeavyTail().Model.ToProbabilitySql(SqlDialect.Sqlite));

    [Fact]
    public void Lines_levels_and_bands_are_plain_cases()
    {
        var ml = new MLContext(1);
        var options = new GamselOptions { LabelColumnName = "churned", Lambda = 0.002, PathLength = 2, BasisSize = 1 };
        AdditiveModelParameters fit = ml.Transforms.FeaturizeTable("fold", "signed_up", "customer")
            .Append(ml.BinaryClassification.Trainers.Gamsel(options))
            .Fit(Churn.Load(Churn.Lines))
            .GetAdditiveModel()
            .SetEffect("age", 30, 39, 0.25);
        string[][] cells = [.. Churn.Lines.Select(line => line.Split(','))];
        Column[] columns = [.. cells[0].Select((name, j) => Column.Of(name, cells[1..].Select(row => row[j])))];
        double[] scores = [.. cells[1..].Select(row => (double)fit.Score(RawRow.From(cells[0].Zip(row).ToDictionary())))];

        new SqlCase(AdditiveModel.FromJson(fit.ToJson()), columns, scores).AssertScores(SqlDialect.Sqlite);
        foreach (string sql in Enum.GetValues<SqlDialect>().Select(dialect => fit.ToSql(dialect)))
        {
            Assert.DoesNotMatch(@"SELECT|transform|substr|blob|json|\[\]|536870913|E\+38", sql);
            Assert.Matches(@"\n +WHEN N?'Basic\.?' THEN -?0\.\d+", sql);
            Assert.Matches(@"\n +WHEN .*age.* < 30(\.0|E0|D) THEN .*\n +WHEN .*age.* <= 39(\.0|E0|D) THEN ", sql);
        }
    }

    private static Func<Func<SqlDialect, (Column[] Columns, string Expression)[]>, double[][]> InDatabase(SqlDialect dialect) => write =>
        Array.ConvertAll(write(dialect), query =>
        {
            using var database = new Database(dialect, query.Columns, dialect == SqlDialect.Sqlite ? "SELECT 1" : "SET jit = off");
            return database.Scores(query.Expression);
        });

    private static void AssertProbabilities(Func<Func<SqlDialect, (Column[] Columns, string Expression)[]>, double[][]> run)
    {
        (var queries, double[][] expected) = Probabilities();

        Assert.Contains(0, expected[0].Select(x => (float)x));
        Assert.Contains(1, expected[0]);
        foreach ((double[] wanted, double[] actual) in expected.Zip(run(queries)))
            Assert.Equal(wanted, actual, (first, second) => Math.Abs(first - second) < 1e-5);
    }

    // A classifier with a pair of 600 levels, and three classes that are all unlikely in some rows.
    private static (Func<SqlDialect, (Column[] Columns, string Expression)[]> Queries, double[][] Expected) Probabilities()
    {
        var builder = new ModelBuilder(rows: 60);
        int shop = builder.Text("shop", [.. Enumerable.Range(0, 600).Select(k => $"shop {k}")], hasSource: true);
        builder.Pair(shop, builder.Number("x", given: [1e3, -1e3, 1e30, -1e30], slope: 1), down: 600, across: 3);
        SqlCase given = builder.Build(LinkFunction.Logit);
        AdditiveModel[] classes =
            [given.Model, Shifted(given.Model.RemovePair("shop", "x"), 1), Shifted(given.Model.RemovePair("shop", "x"), -1)];
        var several = new MulticlassAdditiveModel(["a", "b", "c"], classes);
        int[] rows = [.. Enumerable.Range(0, 60).Where(i => given.Columns[1].Values[i] is not (1e30 or -1e30))];
        Column[] moderate = [.. given.Columns.Select(column => column with { Values = [.. rows.Select(i => column.Values[i])] })];
        float[][] shares = [.. rows
            .Select(i => several.Score(RawRow.From(given.Columns.ToDictionary(column => column.Name, column => column.Values[i]))))];
        return (
            dialect => [(given.Columns, given.Model.ToProbabilitySql(dialect)), .. several.ToSql(dialect).Select(sql => (moderate, sql))],
            [
                [.. given.Scores.Select(score => 1 / (1 + Math.Exp(-score)))],
                .. classes.Select((_, k) => shares.Select(row => (double)row[k]).ToArray()),
            ]);

        static AdditiveModel Shifted(AdditiveModel model, double shift) =>
            new(model.Fitted with { Steps = [model.Fitted.SelectedStep with { Bias = model.Bias + shift }] });
    }
}
