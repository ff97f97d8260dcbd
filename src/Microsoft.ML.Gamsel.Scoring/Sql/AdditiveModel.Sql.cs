using Microsoft.ML.Gamsel.Scoring;

namespace Microsoft.ML.Gamsel;

public sealed partial class AdditiveModel
{
    /// <summary>
    /// Writes the model as one SQL expression that gives <see cref="Score(RawRow)"/>, from the same columns. NULL is a missing
    /// value, and a cell that the expression cannot read makes it NULL.
    /// </summary>
    /// <param name="dialect">The database that will run it.</param>
    /// <param name="table">The table's name or alias in the query, if its columns need one in front.</param>
    /// <param name="columns">For each column that the database names differently: its name here, and its name there.</param>
    /// <returns>Text for any place that allows a subquery, as in <c>SELECT text FROM rows</c>.</returns>
    /// <exception cref="ArgumentException">The database cannot hold a column's name, or tell two of them apart.</exception>
    /// <exception cref="InvalidOperationException">Two levels of a feature have one name.</exception>
    public string ToSql(SqlDialect dialect, string? table = null, IReadOnlyDictionary<string, string>? columns = null) =>
        new SqlModel(dialect, [Fitted], table, columns).Score();

    /// <summary>Writes a classifier's probability as one SQL expression, which no row can make overflow.</summary>
    /// <inheritdoc cref="ToSql" path="/param"/>
    /// <returns>Text for any place that allows a subquery. It reads columns as <see cref="ToSql"/> does.</returns>
    /// <exception cref="InvalidOperationException">The model is no classifier.</exception>
    public string ToProbabilitySql(
        SqlDialect dialect, string? table = null, IReadOnlyDictionary<string, string>? columns = null) =>
        Link == LinkFunction.Logit
            ? new SqlModel(dialect, [Fitted], table, columns).Probability()
            : throw new InvalidOperationException(
                "The model is no classifier, so it has no probability. Use ToSql for its score.");
}
