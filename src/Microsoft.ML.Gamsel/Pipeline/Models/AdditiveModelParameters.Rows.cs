namespace Microsoft.ML.Gamsel;

// The scoring package's ways to score a table's own rows, here or in a database.
public sealed partial class AdditiveModelParameters
{
    /// <inheritdoc cref="AdditiveModel.Score(RawRow)"/>
    public float Score(RawRow row) => Core.Score(row);

    /// <inheritdoc cref="AdditiveModel.Explain(RawRow)"/>
    public IReadOnlyList<TermContribution> Explain(RawRow row) => Core.Explain(row);

    /// <inheritdoc cref="AdditiveModel.Inspect"/>
    public IReadOnlyList<UnusualValue> Inspect(RawRow row) => Core.Inspect(row);

    /// <inheritdoc cref="AdditiveModel.ToSql"/>
    public string ToSql(SqlDialect dialect, string? table = null, IReadOnlyDictionary<string, string>? columns = null) =>
        Core.ToSql(dialect, table, columns);

    /// <inheritdoc cref="AdditiveModel.ToProbabilitySql"/>
    public string ToProbabilitySql(
        SqlDialect dialect, string? table = null, IReadOnlyDictionary<string, string>? columns = null) =>
        Core.ToProbabilitySql(dialect, table, columns);
}
