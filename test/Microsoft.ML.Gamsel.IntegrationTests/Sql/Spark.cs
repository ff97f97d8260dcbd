using System.Diagnostics;
using System.Globalization;
using System.Text.Json;

namespace Microsoft.ML.Gamsel.IntegrationTests.Sql;

/// <summary>Skips where there is no Spark, in CI too, which has none.</summary>
internal sealed class SparkFactAttribute : FactAttribute
{
    public SparkFactAttribute() => Skip = Spark.Python is null ? "GAMSEL_PYSPARK names no Python that has pyspark." : null;
}

/// <summary>Runs cases on a local Spark, all in one session, since starting it is the slow part.</summary>
internal static class Spark
{
    public static string Python { get; } = Environment.GetEnvironmentVariable("GAMSEL_PYSPARK");

    public static void AssertScores(IEnumerable<SqlCase> cases)
    {
        SqlCase[] all = [.. cases];
        foreach ((SqlCase given, double[] scores) in all.Zip(Run(all.Select(given => (given.Columns, given.Model.ToSql(SqlDialect.Spark))))))
            given.AssertScores(scores);
    }

    /// <summary>Each expression's value in every row of its table, with NaN for NULL.</summary>
    public static double[][] Run(IEnumerable<(Column[] Columns, string Expression)> queries)
    {
        string file = Path.GetTempFileName();
        try
        {
            File.WriteAllText(file, JsonSerializer.Serialize(queries.Select(query => new
            {
                expression = query.Expression,
                columns =
                    query.Columns.Select(column => new { name = column.Name, type = TypeOf(column), values = column.Values.Select(Text) }),
            })));
            string script = Path.Combine(AppContext.BaseDirectory, "Sql", "spark.py");
            using var process = Process.Start(new ProcessStartInfo(Python, [script, file]) { RedirectStandardError = true });
            string errors = process.StandardError.ReadToEnd();
            process.WaitForExit();
            Assert.True(process.ExitCode == 0, errors);
            return [.. File
                .ReadLines(file)
                .Select(line => line.Split(' ').Select(x => double.Parse(x, CultureInfo.InvariantCulture)).ToArray())];
        }
        finally
        {
            File.Delete(file);
        }
    }

    private static string TypeOf(Column column) => column.Type switch
    {
        "double precision" => "double",
        "text" or "time" or "char(4)" => "string",
        "numeric" => "decimal(30, 10)",
        "timestamp" => "timestamp_ntz",
        "timestamptz" => "timestamp",
        _ => column.Type,
    };

    private static string Text(object value) =>
        value is DateTime date
            ? date.ToString("O", CultureInfo.InvariantCulture)
            : value is null ? null : Convert.ToString(value, CultureInfo.InvariantCulture);
}
