using Microsoft.ML.Gamsel.Scoring;

namespace Microsoft.ML.Gamsel;

public sealed partial class AdditiveModel
{
    /// <summary>
    /// Writes the model as one SQL expression that gives <see cref="Score"/>. It reads columns named as the terms, or those
    /// of the table that the features were made from. Levels are matched by name, and NULL is a missing value.
    /// </summary>
    /// <param name="dialect">The database that will run it.</param>
    /// <param name="table">The table's name or alias in the query, if its columns need one in front.</param>
    /// <param name="columns">For each column that the database names differently: its name here, and its name there.</param>
    /// <returns>Text for any place that allows a subquery, as in <c>SELECT text FROM rows</c>.</returns>
    /// <exception cref="ArgumentException">The database cannot hold a column's name, or tell two of them apart.</exception>
    /// <exception cref="InvalidOperationException">Two levels of a feature have one name.</exception>
    public string ToSql(SqlDialect dialect, string? table = null, IReadOnlyDictionary<string, string>? columns = null)
    {
        SqlSyntax syntax = dialect switch
        {
            SqlDialect.Sqlite => new SqliteSyntax(),
            SqlDialect.PostgreSql => new PostgreSqlSyntax(),
            SqlDialect.SqlServer => new SqlServerSyntax(),
            _ => throw new ArgumentOutOfRangeException(
                nameof(dialect), dialect, "dialect is not a SqlDialect. Use Sqlite, PostgreSql or SqlServer."),
        };
        var reader = new SqlReader(syntax, new SqlColumns(syntax, Fitted, table, columns));
        return new SqlScore(syntax, reader, Fitted).Write();
    }
}
