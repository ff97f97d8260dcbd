using System.Collections.Concurrent;
using System.Text.Json;
using Microsoft.ML.Gamsel.IntegrationTests.Sql;

namespace Microsoft.ML.Gamsel.IntegrationTests.Rows;

/// <summary>Any subset of a mixed table's rows, down to one, scores as it does in the whole file, wherever it is scored.</summary>
public class SameScoreTests
{
    private static readonly ConcurrentDictionary<int, Trained> _trained = new();

    /// <summary>GAMSEL_TABLES asks for more.</summary>
    public static TheoryData<int> Seeds =>
        [.. Enumerable.Range(1, int.TryParse(Environment.GetEnvironmentVariable("GAMSEL_TABLES"), out int count) ? count : 8)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void In_a_file_a_frame_and_a_class(int seed) => ForEachSubset(seed, (trained, table, expected) =>
    {
        var ml = new MLContext(1);
        Assert.Equal(expected, Churn.Scores(trained.Pipeline, table.Csv()));
        Assert.Equal(expected, Churn.Scores(trained.Pipeline, table.Frame()));
        Assert.Equal(expected, Churn.Scores(trained.Pipeline, ml.Data.LoadFromEnumerable(table.Objects())));
    });

    [Theory]
    [MemberData(nameof(Seeds))]
    public void In_a_dictionary_and_a_JSON_object(int seed) => ForEachSubset(seed, (trained, table, expected) =>
    {
        foreach (bool areTyped in (bool[])[false, true])
        {
            Dictionary<string, object>[] rows = [.. table.Dictionaries(areTyped)];
            Assert.Equal(expected, rows.Select(row => trained.Model.Score(RawRow.From(row))));
            Assert.Equal(expected, rows.Select(row => trained.Model.Score(RawRow.From(JsonSerializer.SerializeToElement(row)))));
            Assert.All(rows, row => Assert.Empty(trained.Model.Inspect(RawRow.From(row))));
        }
    });

    [Theory]
    [MemberData(nameof(Seeds))]
    public void In_Sqlite_and_its_data_reader(int seed) => InDatabase(seed, SqlDialect.Sqlite, "SELECT 1");

    [PostgresTheory]
    [MemberData(nameof(Seeds))]
    public void In_PostgreSql_and_its_data_reader(int seed) =>
        InDatabase(seed, SqlDialect.PostgreSql, "SET jit = off; SET DateStyle = 'SQL, DMY'; SET TimeZone = 'Asia/Tokyo'");

    [Theory]
    [MemberData(nameof(Seeds))]
    public void SqlServer_parses_the_expression(int seed) => SqlScoreTests.AssertParses(Train(seed).Model.ToSql(SqlDialect.SqlServer));

    [SparkFact]
    public void In_Spark() => Spark.AssertScores(
        from seed in Enumerable.Range(1, 4)
        let trained = Train(seed)
        from areTyped in (bool[])[false, true]
        select new SqlCase(trained.Model, trained.Table.DatabaseColumns(areTyped), [.. trained.Scores.Select(score => (double)score)]));

    // A database never sees a row's neighbours, so only the columns' types matter, and a subset is tried where it has new ones.
    private static void InDatabase(int seed, SqlDialect dialect, string setUp)
    {
        HashSet<string> tried = [];
        string sql = Train(seed).Model.ToSql(dialect);
        ForEachSubset(seed, (trained, table, expected) =>
        {
            foreach (Column[] columns in new[] { table.DatabaseColumns(areTyped: false), table.DatabaseColumns(areTyped: true) })
            {
                if (!tried.Add(string.Join(',', columns.Select(column => column.Type))))
                    continue;
                using var database = new Database(dialect, columns, setUp);
                new SqlCase(trained.Model, columns, [.. expected.Select(score => (double)score)]).AssertClose(database.Scores(sql));
                Assert.Equal(expected, database.Read(trained.Model.Score));
            }
        });
    }

    private static void ForEachSubset(int seed, Action<Trained, MixedTable, float[]> check)
    {
        Trained trained = Train(seed);
        foreach (int[] places in trained.Table.Subsets(new Random(seed)))
            check(trained, trained.Table.Take(places), [.. places.Select(i => trained.Scores[i])]);
    }

    private static Trained Train(int seed) => _trained.GetOrAdd(seed, _ =>
    {
        var table = MixedTable.Draw(seed);
        ITransformer pipeline = table.Train(seed);
        AdditiveModel model = AdditiveModel.FromJson(pipeline.GetAdditiveModel().ToJson(includePath: false));

        // Each column has an effect, so that any misreading shows.
        Assert.Superset(
            table.Columns.Select(column => column.Name).ToHashSet(),
            model.Terms.Where(term => term.Status != TermStatus.Zero).Select(term => term.Name).ToHashSet());
        return new Trained(table, pipeline, model, Churn.Scores(pipeline, table.Csv()));
    });

    private sealed record Trained(MixedTable Table, ITransformer Pipeline, AdditiveModel Model, float[] Scores);
}
