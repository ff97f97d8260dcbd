namespace Microsoft.ML.Gamsel;

/// <summary>The databases that a model can be written for.</summary>
public enum SqlDialect
{
    /// <summary>SQLite. A log link or a heavy-tailed curve needs its math functions, of version 3.35 and later.</summary>
    Sqlite,

    /// <summary>PostgreSQL 12 or later.</summary>
    PostgreSql,

    /// <summary>SQL Server 2012 or later.</summary>
    SqlServer,

    /// <summary>Spark SQL 3.5 or later.</summary>
    Spark,
}
