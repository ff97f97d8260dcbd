using System.Data.Common;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace Microsoft.ML.Gamsel.IntegrationTests.Sql;

/// <summary>Skips where no server was given, except in CI, where that is a failure.</summary>
internal sealed class PostgresFactAttribute : FactAttribute
{
    public PostgresFactAttribute() => Skip = Database.ReasonToSkip;
}

/// <inheritdoc cref="PostgresFactAttribute"/>
internal sealed class PostgresTheoryAttribute : TheoryAttribute
{
    public PostgresTheoryAttribute() => Skip = Database.ReasonToSkip;
}

/// <summary>A table's column. Its type is spelled so that both databases take it, and null is NULL.</summary>
internal sealed record Column(string Name, string Type, object[] Values)
{
    public static Column Of(string name, IEnumerable<double> values) =>
        new(name, "double precision", [.. values.Select(x => double.IsNaN(x) ? null : (object)x)]);

    public static Column Of(string name, IEnumerable<string> values) => new(name, "text", [.. values]);
}

/// <summary>A connection with a temporary table t, whose rows are numbered by the column id.</summary>
internal sealed class Database : IDisposable
{
    private const string NoServer = "GAMSEL_POSTGRES names no server. Run: bash build/with-postgres.sh dotnet test";

    private static readonly string _server = Environment.GetEnvironmentVariable("GAMSEL_POSTGRES");

    private readonly DbConnection _connection;

    public Database(SqlDialect dialect, IReadOnlyList<Column> columns, string setUp = "SELECT 1")
    {
        bool isSqlite = dialect == SqlDialect.Sqlite;
        Assert.True(isSqlite || _server is not null, NoServer);
        _connection = isSqlite ? new SqliteConnection("Data Source=:memory:") : new NpgsqlConnection(_server + ";Pooling=false");
        _connection.Open();
        Query(setUp);
        IEnumerable<string> declared = columns.Select(column => $"\"{column.Name.Replace("\"", "\"\"")}\" {column.Type}");
        Query($"CREATE TEMPORARY TABLE t (id integer, {string.Join(", ", declared)})");

        using DbCommand insert = _connection.CreateCommand();
        IEnumerable<string> places = columns.Select((column, j) => isSqlite ? $"@p{j}" : $"CAST(@p{j} AS {column.Type})");
        insert.CommandText = $"INSERT INTO t VALUES (@id, {string.Join(", ", places)})";
        for (int row = 0; row < columns[0].Values.Length; row++)
        {
            insert.Parameters.Clear();
            Add("id", row);
            for (int j = 0; j < columns.Count; j++)
                Add($"p{j}", columns[j].Values[row]);
            insert.ExecuteNonQuery();
        }

        void Add(string name, object value) => insert.Parameters.Add(
            isSqlite ? new SqliteParameter(name, value ?? DBNull.Value) : new NpgsqlParameter(name, value ?? DBNull.Value));
    }

    public static string ReasonToSkip => Outside.ReasonToSkip(_server is not null, NoServer);

    /// <summary>An expression's value in every row, with NaN for NULL.</summary>
    public double[] Scores(string expression) => Query($"SELECT {expression} FROM t ORDER BY id");

    /// <summary>What a scorer makes of every row, through a data reader.</summary>
    public List<float> Read(Func<RawRow, float> score)
    {
        using DbCommand command = _connection.CreateCommand();
        command.CommandText = "SELECT * FROM t ORDER BY id";
        using DbDataReader reader = command.ExecuteReader();
        var row = RawRow.From(reader);
        List<float> scores = [];
        while (reader.Read())
            scores.Add(score(row));
        return scores;
    }

    public double[] Query(string statement)
    {
        using DbCommand command = _connection.CreateCommand();
        command.CommandText = statement;
        using DbDataReader reader = command.ExecuteReader();
        var values = new List<double>();
        while (reader.Read())
            values.Add(reader.IsDBNull(0) ? double.NaN : Convert.ToDouble(reader.GetValue(0), null));
        return [.. values];
    }

    public void Dispose() => _connection.Dispose();
}
