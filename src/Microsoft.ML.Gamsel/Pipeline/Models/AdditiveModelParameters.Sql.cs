namespace Microsoft.ML.Gamsel;

public sealed partial class AdditiveModelParameters
{
    /// <inheritdoc cref="AdditiveModel.ToSql"/>
    public string ToSql(SqlDialect dialect, string? table = null, IReadOnlyDictionary<string, string>? columns = null) =>
        Core.ToSql(dialect, table, columns);
}
