namespace Microsoft.ML.Gamsel.IntegrationTests.Sql;

/// <summary>A model, a table, and the scores that the library gives its rows.</summary>
internal sealed record SqlCase(AdditiveModel Model, Column[] Columns, double[] Scores)
{
    // A score is a single, so beyond 1 this is relative.
    private const double Tolerance = 1e-5;

    public void AssertScores(SqlDialect dialect, string setUp = "SELECT 1")
    {
        using var database = new Database(dialect, Columns, setUp);
        AssertScores(database.Scores(Model.ToSql(dialect)));
    }

    public void AssertScores(double[] actual)
    {
        Assert.True(Scores.Distinct().Count() > 1, "The rows all have one score, so they test nothing.");
        AssertClose(actual);
    }

    public void AssertClose(double[] actual)
    {
        Assert.Equal(Scores.Length, actual.Length);
        for (int row = 0; row < actual.Length; row++)
        {
            double error = Math.Abs(actual[row] - Scores[row]) / Math.Max(Math.Abs(Scores[row]), 1);
            if (!(error <= Tolerance) && !(double.IsNaN(Scores[row]) && double.IsNaN(actual[row])))
            {
                string values = string.Join(", ", Columns.Take(9).Select(column => column.Values[row] ?? "NULL"));
                Assert.Fail($"Row {row} ({values}) scores {actual[row]} in SQL, and {Scores[row]} in the model.");
            }
        }
    }
}
